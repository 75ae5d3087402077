import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import { MAX_FRAMES, MAX_REACH } from '../../common/limits';
import type { Mask, MaskChange } from '../../common/masks/mask';
import type { PackedFindings } from '../../common/masks/pages';
import { isAdmitted } from '../../common/masks/review';
import { ClipMasks } from './clip-masks';
import { explain, type Database } from './sqlite';

export const ALL_FRAMES: FrameRange = { from: 0, to: MAX_FRAMES };

/** The frames on whose masks the repair of a range can depend. */
export const reachOf = ({ from, to }: FrameRange): FrameRange => ({
  from: Math.max(0, from - MAX_REACH),
  to: to + MAX_REACH,
});

/** The masks of each clip, read when first needed. The lists leave out the findings below the clip's threshold. */
export class MaskTable {
  private readonly loaded = new Map<string, ClipMasks>();

  constructor(
    private readonly db: Database,
    readonly thresholdOf: (clipId: string) => number,
  ) {}

  /** Unpacks every finding: for callers that cannot do with less. */
  all(clipId: string): Mask[] {
    const { unpaged, paged } = this.of(clipId);
    return this.admitted(
      clipId,
      unpaged.all().concat(paged.within(ALL_FRAMES).flatMap((page) => page.masks())),
    );
  }

  /** The masks that are no findings. */
  drawn(clipId: string): Mask[] {
    return this.of(clipId)
      .unpaged.all()
      .filter(({ finding }) => !finding);
  }

  within(clipId: string, range: FrameRange): Mask[] {
    return this.admitted(clipId, this.of(clipId).within(range));
  }

  near(clipId: string, range: FrameRange): Mask[] {
    return this.within(clipId, reachOf(range));
  }

  /** As `within`, for a worker: the pages stay packed. */
  packed(clipId: string, ...ranges: FrameRange[]): { masks: Mask[]; findings: PackedFindings } {
    const { unpaged, paged } = this.of(clipId);
    const pages = [...new Set(ranges.flatMap((range) => paged.within(range)))].map(({ summary, packed }) => ({
      frames: summary.frames,
      bytes: packed(),
    }));
    return {
      masks: this.admitted(clipId, [...new Set(ranges.flatMap((range) => unpaged.within(range)))]),
      findings: { threshold: this.thresholdOf(clipId), pages },
    };
  }

  get(clipId: string, id: string): Mask | undefined {
    return this.of(clipId).get(id);
  }

  /** For work that may outlast its mask. */
  require(clipId: string, id: string, why = 'The mask has been deleted.'): Mask {
    const mask = this.get(clipId, id);
    if (!mask) throw new Failure('bad-mask', why);
    return mask;
  }

  apply(clipId: string, change: MaskChange): MaskChange {
    return this.of(clipId).apply(change);
  }

  of(clipId: string): ClipMasks {
    try {
      const masks = this.loaded.get(clipId) ?? new ClipMasks(this.db, clipId);
      this.loaded.set(clipId, masks);
      return masks;
    } catch (error) {
      throw explain(error, this.db.name);
    }
  }

  /** Drops what is held in memory, which a rolled-back transaction leaves wrong. */
  forget(): void {
    this.loaded.clear();
  }

  private admitted(clipId: string, masks: Mask[]): Mask[] {
    if (masks.length === 0) return masks;
    const threshold = this.thresholdOf(clipId);
    return masks.filter((mask) => isAdmitted(mask, threshold));
  }
}
