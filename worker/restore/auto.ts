import type { FrameRange } from '../../common/frames';
import { isLost, isScattered } from '../sequence/loss';
import type { PictureRepair, Repairer } from './repairer';
import type { RepairContext } from './restoration';
import { completeScattered } from './scatter/rounds';
import { TubeRepairer } from './tubes/repairer';
import { WindowRepairer } from './whole/windows';

/** Gives each picture to the repairer for its kind of loss: solid damage has a ring to go by, and scattered loss has none. */
export class AutoRepairer implements Repairer {
  private readonly solid: TubeRepairer;
  private readonly scattered: Repairer;

  constructor(private readonly context: RepairContext) {
    this.solid = new TubeRepairer(context);
    this.scattered = new WindowRepairer(
      context,
      (signal) => (planes) => completeScattered(context, planes, signal),
      this.solid.reach,
    );
  }

  async needs(index: number): Promise<FrameRange> {
    return (await this.repairerOf(index)).needs(index);
  }

  async repair(index: number, needs: FrameRange): Promise<PictureRepair> {
    return (await this.repairerOf(index)).repair(index, needs);
  }

  private async repairerOf(index: number): Promise<Repairer> {
    const { sequence, damageAt } = this.context;
    const judged = isLost(await damageAt(index), sequence.layout) ? [index - 1, index, index + 1] : [index];
    const damages = await Promise.all(judged.map(damageAt));
    return damages.some((damage) => isScattered(damage, sequence.layout)) ? this.scattered : this.solid;
  }
}
