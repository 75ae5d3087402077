import { z } from 'zod';
import { MaskChange } from '../../common/masks/mask';
import { StoredClip } from './clip-table';
import type { Database } from './sqlite';

export const MAX_STEPS = 1000;

/** What one step does to one clip. */
export const Edit = z.object({
  clipId: z.string(),
  masks: MaskChange.optional(),
  clip: StoredClip.pick({ settings: true, detect: true, removed: true }).partial().optional(),
});
export type Edit = z.infer<typeof Edit>;

export type Direction = 'undo' | 'redo';

const NEXT_STEP: Record<Direction, string> = {
  undo: 'FROM history WHERE NOT undone ORDER BY step DESC LIMIT 1',
  redo: 'FROM history WHERE undone ORDER BY step LIMIT 1',
};

/** Each step holds only the edits that cross it from where the project stands. Crossing it stores their inverse. */
export class HistoryTable {
  constructor(
    private readonly db: Database,
    /** Makes the edits and gives their inverse. */
    private readonly apply: (edits: Edit[]) => Edit[],
  ) {}

  label(direction: Direction): string | null {
    return this.db.prepare<[], string>(`SELECT label ${NEXT_STEP[direction]}`).pluck().get() ?? null;
  }

  record(label: string, edits: Edit[]): void {
    const inverse = JSON.stringify(this.apply(edits));
    this.db.exec('DELETE FROM history WHERE undone');
    const step = this.db
      .prepare('INSERT INTO history VALUES (NULL, ?, 0, ?)')
      .run(label, inverse).lastInsertRowid;
    this.db.prepare('DELETE FROM history WHERE step <= ?').run(Number(step) - MAX_STEPS);
  }

  /** Gives the edits that were made and their inverse, or null at the end of the history. */
  cross(direction: Direction): { edits: Edit[]; inverse: Edit[] } | null {
    const row = this.db
      .prepare<[], { step: number; edits: string }>(`SELECT step, edits ${NEXT_STEP[direction]}`)
      .get();
    if (!row) return null;
    const edits = z.array(Edit).parse(JSON.parse(row.edits));
    const inverse = this.apply(edits);
    this.db
      .prepare('UPDATE history SET undone = NOT undone, edits = ? WHERE step = ?')
      .run(JSON.stringify(inverse), row.step);
    return { edits, inverse };
  }
}
