import { z } from 'zod';
import { Marker, type MaskNews } from '../../common/api/state';
import { mergedRanges } from '../../common/frames';
import { MaskChange } from '../../common/masks/mask';
import { StoredClip } from './clip-table';
import { pack, unpack } from './packed';
import type { Database } from './sqlite';

export const MAX_STEPS = 1000;

/** What one step does to one clip. */
export const Edit = z.object({
  clipId: z.string(),
  masks: MaskChange.optional(),
  clip: StoredClip.pick({ settings: true, detect: true, removed: true, cuts: true })
    .extend({ markers: z.array(Marker) })
    .partial()
    .optional(),
});
export type Edit = z.infer<typeof Edit>;

/** What an edit did, without the findings themselves. */
export interface Effect extends MaskNews, Pick<Edit, 'clipId' | 'clip'> {}

export interface Extras {
  parts?: Iterable<Edit>;
  jobId?: string | null;
}

export type Direction = 'undo' | 'redo';

const Edits = z.array(Edit);
const NO_CHANGE: MaskChange = { put: [], remove: [] };
const NEXT_STEP: Record<Direction, string> = {
  undo: 'FROM history WHERE NOT undone ORDER BY step DESC LIMIT 1',
  redo: 'FROM history WHERE undone ORDER BY step LIMIT 1',
};

function effectOf({ clipId, clip, masks = NO_CHANGE }: Edit, { masks: old = NO_CHANGE }: Edit): Effect {
  const put = masks.put.filter(({ finding }) => !finding);
  const kept = new Set(put.map(({ id }) => id));
  const remove = old.put.filter(({ id, finding }) => !finding && !kept.has(id)).map(({ id }) => id);
  const touched = mergedRanges(masks.put.concat(old.put).map(({ frames }) => frames));
  return { clipId, clip, drawn: { put, remove }, touched };
}

/**
 * Each step holds only the edits that cross it from where the project stands. Crossing it stores their inverse.
 * A step that may touch a million findings holds them in parts, of which only one is in memory at a time.
 */
export class HistoryTable {
  constructor(
    private readonly db: Database,
    /** Makes the edit and gives its inverse. */
    private readonly apply: (edit: Edit) => Edit,
  ) {}

  label(direction: Direction): string | null {
    return this.db.prepare<[], string>(`SELECT label ${NEXT_STEP[direction]}`).pluck().get() ?? null;
  }

  /** `jobId` names the job that will add parts to the step. */
  record(label: string, edits: Edit[], { parts = [], jobId = null }: Extras = {}): Effect[] {
    const effects: Effect[] = [];
    const inverse = JSON.stringify(this.make(edits, effects));
    this.db.exec('DELETE FROM history WHERE undone');
    const { lastInsertRowid } = this.db
      .prepare('INSERT INTO history VALUES (NULL, ?, 0, ?, ?)')
      .run(label, inverse, jobId);
    const step = Number(lastInsertRowid);
    for (const part of parts) this.addPart(step, this.make([part], effects));
    this.db.prepare('DELETE FROM history WHERE step <= ?').run(step - MAX_STEPS);
    return effects;
  }

  /** The job's step, unless it is undone or forgotten. */
  stepOf(jobId: string): number | undefined {
    return this.db
      .prepare<[string], number>('SELECT step FROM history WHERE job_id = ? AND NOT undone')
      .pluck()
      .get(jobId);
  }

  /** Makes the edit as part of the job's step. One that has grown too old to undo needs no inverse. */
  extend(jobId: string, edit: Edit): Effect[] {
    const effects: Effect[] = [];
    const [inverse, step] = [this.make([edit], effects), this.stepOf(jobId)];
    if (step !== undefined) this.addPart(step, inverse);
    return effects;
  }

  /** Null at the end of the history. */
  cross(direction: Direction): { effects: Effect[]; jobId: string | null } | null {
    const row = this.db
      .prepare<[], { step: number; edits: string; job_id: string | null }>(
        `SELECT step, edits, job_id ${NEXT_STEP[direction]}`,
      )
      .get();
    if (!row) return null;
    const effects: Effect[] = [];
    if (direction === 'undo') this.crossParts(row.step, 'DESC', effects);
    const inverse = this.make(Edits.parse(JSON.parse(row.edits)), effects);
    if (direction === 'redo') this.crossParts(row.step, 'ASC', effects);
    this.db
      .prepare('UPDATE history SET undone = NOT undone, edits = ? WHERE step = ?')
      .run(JSON.stringify(inverse), row.step);
    return { effects, jobId: row.job_id };
  }

  /** Gives the inverse of the edits, and adds what they did to `effects`. */
  private make(edits: Edit[], effects: Effect[]): Edit[] {
    const inverse = edits.map((edit) => this.apply(edit));
    edits.forEach((edit, i) => effects.push(effectOf(edit, inverse[i])));
    return inverse.reverse();
  }

  private addPart(step: number, inverse: Edit[]): void {
    this.db
      .prepare(
        'INSERT INTO history_parts SELECT :step, count(*), :edits FROM history_parts WHERE step = :step',
      )
      .run({ step, edits: pack(inverse) });
  }

  private crossParts(step: number, order: 'ASC' | 'DESC', effects: Effect[]): void {
    const parts = this.db.prepare(`SELECT part FROM history_parts WHERE step = ? ORDER BY part ${order}`);
    const read = this.db.prepare('SELECT edits FROM history_parts WHERE step = ? AND part = ?').pluck();
    const write = this.db.prepare('UPDATE history_parts SET edits = ? WHERE step = ? AND part = ?');
    for (const part of parts.pluck().all(step)) {
      const edits = Edits.parse(unpack(read.get(step, part) as Buffer));
      write.run(pack(this.make(edits, effects)), step, part);
    }
  }
}
