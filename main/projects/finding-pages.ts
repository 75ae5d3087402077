import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { overlap, type FrameRange } from '../../common/frames';
import { Mask } from '../../common/masks/mask';
import { Recent } from '../../common/recent';
import { Summary } from './finding-summary';
import { pack, unpack } from './packed';
import { explain, type Database } from './sqlite';

const PAGE_FRAMES = 16;
/** Enough for the frames within reach of a repair, twice over. */
const PAGES_KEPT = 40;

/** Makes ids that name a finding's first frame, and with that its page. */
export function findingIds(): (frame: number) => string {
  const token = randomBytes(6).toString('hex');
  let count = 0;
  return (frame) => `found-${frame}-${token}${count++}`;
}

/** Undefined for an id that names no page. */
export function pageOf(id: string): number | undefined {
  const frame = /^found-(\d{1,7})-/.exec(id)?.[1];
  return frame === undefined ? undefined : Math.floor(Number(frame) / PAGE_FRAMES);
}

/** Some findings: their summary is in memory, and their shapes are read when asked for. */
export interface Page {
  summary: Summary;
  masks(): readonly Mask[];
  /** One alone, for less than it takes to check them all. */
  mask(index: number): Mask;
}

export interface StoredPage extends Page {
  packed(): Uint8Array;
}

/** A clip's findings, a row for every sixteen frames, so that nothing ever has to read them all. */
export class FindingPages {
  private readonly pages = new Map<number, StoredPage>();
  private readonly unpacked = new Recent<number, readonly Mask[]>(PAGES_KEPT);

  constructor(
    private readonly db: Database,
    private readonly clipId: string,
  ) {
    const rows = db.prepare<[string], { page: number; summary: Buffer }>(
      'SELECT page, summary FROM findings WHERE clip_id = ?',
    );
    for (const { page, summary } of rows.iterate(clipId)) this.note(page, Summary.read(summary));
  }

  /** The pages that may hold findings in these frames. */
  within(range: FrameRange): StoredPage[] {
    return [...this.pages.values()]
      .filter(({ summary }) => overlap(summary.frames, range))
      .sort((a, b) => a.summary.frames.from - b.summary.frames.from);
  }

  read(page: number): readonly Mask[] {
    if (!this.pages.has(page)) return [];
    try {
      const masks = this.unpacked.get(page) ?? z.array(Mask).parse(unpack(this.packed(page)));
      this.unpacked.set(page, masks);
      return masks;
    } catch (error) {
      throw explain(error, this.db.name);
    }
  }

  write(page: number, masks: readonly Mask[]): void {
    if (masks.length === 0) {
      this.db.prepare('DELETE FROM findings WHERE clip_id = ? AND page = ?').run(this.clipId, page);
      return void this.pages.delete(page);
    }
    const summary = Summary.of(masks);
    this.db
      .prepare('INSERT OR REPLACE INTO findings VALUES (?, ?, ?, ?)')
      .run(this.clipId, page, summary.bytes, pack(masks));
    this.note(page, summary);
    this.unpacked.set(page, masks);
  }

  private readOne(page: number, index: number): Mask {
    try {
      return this.unpacked.get(page)?.[index] ?? Mask.parse((unpack(this.packed(page)) as unknown[])[index]);
    } catch (error) {
      throw explain(error, this.db.name);
    }
  }

  private note(page: number, summary: Summary): void {
    this.pages.set(page, {
      summary,
      masks: () => this.read(page),
      mask: (index) => this.readOne(page, index),
      packed: () => this.packed(page),
    });
  }

  private packed(page: number): Uint8Array {
    return this.db
      .prepare('SELECT masks FROM findings WHERE clip_id = ? AND page = ?')
      .pluck()
      .get(this.clipId, page) as Buffer;
  }
}
