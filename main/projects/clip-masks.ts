import { overlap, type FrameRange } from '../../common/frames';
import { Mask, type MaskChange } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { FindingPages, pageOf, type Page } from './finding-pages';
import { Summary } from './finding-summary';
import type { Database } from './sqlite';

/**
 * All that is stored for one clip, whatever the threshold. Found damage whose id names a page lies in that page.
 * Every other mask has a row of its own, and stays in memory.
 */
export class ClipMasks {
  readonly unpaged: MaskIndex;
  readonly paged: FindingPages;
  private unpagedFindings?: Page;

  constructor(
    private readonly db: Database,
    private readonly clipId: string,
  ) {
    const bodies = db
      .prepare<[string], string>('SELECT body FROM masks WHERE clip_id = ? ORDER BY rowid')
      .pluck()
      .all(clipId);
    this.unpaged = new MaskIndex(bodies.map((body) => Mask.parse(JSON.parse(body))));
    this.paged = new FindingPages(db, clipId);
  }

  get(id: string): Mask | undefined {
    const page = pageOf(id);
    return (
      this.unpaged.get(id) ??
      (page === undefined ? undefined : this.paged.read(page).find((mask) => mask.id === id))
    );
  }

  within(range: FrameRange): Mask[] {
    const paged = this.paged
      .within(range)
      .flatMap((page) => page.masks().filter(({ frames }) => overlap(frames, range)));
    return this.unpaged.within(range).concat(paged);
  }

  /** The findings of these frames and others, with the unpaged ones as one more page. */
  findingPages(range: FrameRange): Page[] {
    if (!this.unpagedFindings) {
      const masks = this.unpaged.all().filter(({ finding }) => finding);
      this.unpagedFindings = {
        summary: Summary.of(masks),
        masks: () => masks,
        mask: (index) => masks[index],
      };
    }
    return [this.unpagedFindings, ...this.paged.within(range)];
  }

  /** Removes, then puts. Gives the change that takes this one back. */
  apply({ put, remove }: MaskChange): MaskChange {
    const wanted = new Map<string, Mask | undefined>(remove.map((id) => [id, undefined]));
    for (const mask of put) wanted.set(mask.id, mask);
    const removeRow = this.db.prepare('DELETE FROM masks WHERE clip_id = ? AND id = ?');
    const putRow = this.db.prepare(
      'INSERT INTO masks VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET body = excluded.body',
    );
    const opened = new Map<number, Map<string, Mask>>();
    const open = (page: number): Map<string, Mask> => {
      const masks = opened.get(page) ?? new Map(this.paged.read(page).map((mask) => [mask.id, mask]));
      opened.set(page, masks);
      return masks;
    };

    const inverse: MaskChange = { put: [], remove: [] };
    for (const [id, mask] of wanted) {
      const number = pageOf(id);
      const page = number === undefined ? undefined : open(number);
      const row = this.unpaged.get(id);
      const old = row ?? page?.get(id);
      if (old) inverse.put.push(old);
      else inverse.remove.push(id);

      const isPaged = page && mask?.finding && mask.role === 'damage';
      if (isPaged) page.set(id, mask);
      else page?.delete(id);
      if (mask && !isPaged) {
        putRow.run(this.clipId, id, JSON.stringify(mask));
        this.unpaged.apply({ put: [mask], remove: [] });
      } else if (row) {
        removeRow.run(this.clipId, id);
        this.unpaged.apply({ put: [], remove: [id] });
      }
      if (row?.finding || (mask?.finding && !isPaged)) this.unpagedFindings = undefined;
    }
    for (const [page, masks] of opened) this.paged.write(page, [...masks.values()]);
    return inverse;
  }
}
