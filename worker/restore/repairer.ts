import type { FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import type { RepairedSite, SolverReport } from '../../common/reports';
import type { Patch } from '../picture/patch';

/** The distant pictures that were tried for one, and a digest of their masks. */
export interface Consulted {
  index: number;
  tried: number[];
  digest: string;
}

export interface PictureRepair {
  patch: Patch;
  /** The pixels that the patch holds besides the damage, for masks that are fitted or feathered. */
  added?: Runs;
  sites?: RepairedSite[];
  report?: SolverReport;
  consulted?: Consulted[];
}

/**
 * A way to repair one picture. Its patch depends on the pictures that `needs` names, and on any that it `consulted`. So
 * a preview, a part of a clip and a whole run agree, and patches can be cached.
 */
export interface Repairer {
  /** Goes by damage alone, and may run over the ends of the clip. */
  needs(index: number): Promise<FrameRange>;
  repair(index: number, needs: FrameRange): Promise<PictureRepair>;
}
