import type { FrameRange } from '../../common/frames';
import { MAX_REACH } from '../../common/limits';
import { Mask, type MaskChange } from '../../common/masks/mask';
import { explain, type Database } from './sqlite';

/** A clip's masks are read once, when they are first needed, and then served from memory. */
export class MaskTable {
  private readonly loaded = new Map<string, Map<string, Mask>>();

  constructor(private readonly db: Database) {}

  all(clipId: string): Mask[] {
    return [...this.byId(clipId).values()];
  }

  get(clipId: string, id: string): Mask | undefined {
    return this.byId(clipId).get(id);
  }

  /** The masks on which the repair of a range can depend. */
  near(clipId: string, { from, to }: FrameRange): Mask[] {
    return this.all(clipId).filter(
      ({ frames }) => frames.to > from - MAX_REACH && frames.from < to + MAX_REACH,
    );
  }

  /** Removes, then puts. Gives the change that takes this one back. */
  apply(clipId: string, { put, remove }: MaskChange): MaskChange {
    const masks = this.byId(clipId);
    const inverse: MaskChange = { put: [], remove: [] };
    for (const id of new Set([...remove, ...put.map((mask) => mask.id)])) {
      const old = masks.get(id);
      if (old) inverse.put.push(old);
      else inverse.remove.push(id);
    }

    const removeRow = this.db.prepare('DELETE FROM masks WHERE clip_id = ? AND id = ?');
    for (const id of remove) {
      removeRow.run(clipId, id);
      masks.delete(id);
    }
    const putRow = this.db.prepare(
      'INSERT INTO masks VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET body = excluded.body',
    );
    for (const mask of put) {
      putRow.run(clipId, mask.id, JSON.stringify(mask));
      masks.set(mask.id, mask);
    }
    return inverse;
  }

  /** Drops what is held in memory, which a rolled-back transaction leaves wrong. */
  forget(): void {
    this.loaded.clear();
  }

  private byId(clipId: string): Map<string, Mask> {
    const masks = this.loaded.get(clipId) ?? new Map(this.read(clipId).map((mask) => [mask.id, mask]));
    this.loaded.set(clipId, masks);
    return masks;
  }

  private read(clipId: string): Mask[] {
    try {
      return this.db
        .prepare<[string], string>('SELECT body FROM masks WHERE clip_id = ? ORDER BY rowid')
        .pluck()
        .all(clipId)
        .map((body) => Mask.parse(JSON.parse(body)));
    } catch (error) {
      throw explain(error, this.db.name);
    }
  }
}
