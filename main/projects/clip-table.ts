import { z } from 'zod';
import { Marker, Offer } from '../../common/api/state';
import type { ClipInfo } from '../../common/clip';
import { Failure } from '../../common/failure';
import { FrameIndex, FrameRange } from '../../common/frames';
import { Interpretation } from '../../common/interpretation';
import { DetectSettings, RestoreSettings } from '../../common/settings';
import { Survey } from '../../common/survey';
import type { Database } from './sqlite';

const Info = z.looseObject({
  frameCount: z.int(),
  layout: z.looseObject({ width: z.int(), height: z.int() }),
});

export const StoredClip = z.object({
  id: z.string(),
  name: z.string(),
  path: z.string(),
  /** From the project's folder, with forward slashes: finds a clip that was moved along with its project. */
  relativePath: z.string(),
  fingerprint: z.string(),
  info: z.custom<ClipInfo>((info) => Info.safeParse(info).success),
  /** Format 1 counted frames in this way, and so do its masks. */
  interpretation: Interpretation.default({ gaps: 'close', keepsBroken: true }),
  settings: RestoreSettings,
  detect: DetectSettings,
  cuts: z.array(FrameIndex).nullable(),
  marked: FrameRange.nullable(),
  playhead: FrameIndex,
  markers: z.array(Marker).default([]),
  survey: Survey.nullable().default(null),
  offer: Offer.default('closed'),
  /** A removed clip is kept, with its masks, for as long as the history can bring it back. */
  removed: z.boolean(),
});
export type StoredClip = z.infer<typeof StoredClip>;

export class ClipTable {
  private loaded?: Map<string, StoredClip>;

  constructor(private readonly db: Database) {}

  /** In the order in which they were added. */
  all(): StoredClip[] {
    return [...this.byId().values()].filter(({ removed }) => !removed);
  }

  get(id: string, { evenIfRemoved = false } = {}): StoredClip {
    const clip = this.byId().get(id);
    if (clip && (evenIfRemoved || !clip.removed)) return clip;
    throw new Failure('bad-input', 'That clip is no longer in the project.');
  }

  add(clip: StoredClip): void {
    this.db.prepare('INSERT INTO clips VALUES (?, ?)').run(clip.id, JSON.stringify(clip));
    this.byId().set(clip.id, clip);
  }

  update(id: string, change: Partial<StoredClip>): void {
    const given = Object.entries(change).filter(([, value]) => value !== undefined);
    const clip = { ...this.get(id, { evenIfRemoved: true }), ...Object.fromEntries(given) };
    this.db.prepare('UPDATE clips SET body = ? WHERE id = ?').run(JSON.stringify(clip), id);
    this.byId().set(id, clip);
  }

  /** Deletes the removed clips that no step of the history mentions. */
  purge(): void {
    this.db.exec(`
      DELETE FROM clips
      WHERE CASE WHEN body ->> 'removed' THEN NOT EXISTS (SELECT 1 FROM history WHERE instr(edits, clips.id)) END`);
    this.forget();
  }

  /** Drops what is held in memory, which a rolled-back transaction leaves wrong. */
  forget(): void {
    this.loaded = undefined;
  }

  private byId(): Map<string, StoredClip> {
    if (!this.loaded) {
      const bodies = this.db.prepare<[], string>('SELECT body FROM clips ORDER BY rowid').pluck().all();
      const clips = bodies.map((body) => StoredClip.parse(JSON.parse(body)));
      this.loaded = new Map(clips.map((clip) => [clip.id, clip]));
    }
    return this.loaded;
  }
}
