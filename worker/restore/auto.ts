import type { FrameRange } from '../../common/frames';
import { NO_RUNS, type Runs } from '../../common/masks/runs';
import { isLost, isScattered } from './loss';
import type { Reel } from './reel';
import type { PictureRepair, Repairer } from './repairer';
import type { Restoration } from './restoration';
import { completeScattered } from './scatter/rounds';
import { TubeRepairer } from './tubes/repairer';
import { WindowRepairer } from './whole/windows';

/** Gives each frame to the repairer for its kind of loss: solid damage has a ring to go by, and scattered loss has none. */
export class AutoRepairer implements Repairer {
  readonly reach: number;
  private readonly solid: Repairer;
  private readonly scattered: Repairer;

  constructor(private readonly restoration: Restoration) {
    this.solid = new TubeRepairer(restoration);
    this.reach = this.solid.reach;
    this.scattered = new WindowRepairer(
      restoration,
      (signal) => (planes) => completeScattered(restoration, planes, signal),
      this.reach,
    );
  }

  needs(index: number, damageAt: (index: number) => Runs): FrameRange {
    return this.repairerOf(index, damageAt).needs(index, damageAt);
  }

  repair(index: number, needs: FrameRange, reel: Reel, signal: AbortSignal): Promise<PictureRepair> {
    const damageAt = (at: number): Runs => (at >= needs.from && at < needs.to ? reel.at(at).damage : NO_RUNS);
    return this.repairerOf(index, damageAt).repair(index, needs, reel, signal);
  }

  private repairerOf(index: number, damageAt: (index: number) => Runs): Repairer {
    const { layout } = this.restoration.footage;
    const judged = isLost(damageAt(index), layout) ? [index - 1, index, index + 1] : [index];
    return judged.some((at) => isScattered(damageAt(at), layout)) ? this.scattered : this.solid;
  }
}
