import type { FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import type { SolverReport } from '../../common/reports';
import type { Patch } from './patch';
import type { Reel } from './reel';

export interface PictureRepair {
  patch: Patch;
  report?: SolverReport;
}

/**
 * A way to repair one frame. Its patch depends on the frames that `needs` names and on nothing else, which is why
 * a preview, a part of a clip and a whole run agree, and why patches can be cached.
 */
export interface Repairer {
  /** `needs` looks and reaches no farther than this. */
  readonly reach: number;
  /** `damageAt` gives no runs beyond the ends of the clip, and the range may run over them. */
  needs(index: number, damageAt: (index: number) => Runs): FrameRange;
  repair(index: number, needs: FrameRange, reel: Reel, signal: AbortSignal): Promise<PictureRepair>;
}
