import type { FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { byOrder, hasEffect, rasterise } from '../../common/masks/rasterise';
import { difference, intersection, NO_RUNS, union, type Runs } from '../../common/masks/runs';
import { cutPatch } from '../picture/patch';
import type { Sequence } from '../sequence/sequence';
import type { PictureRepair, Repairer } from './repairer';
import type { RepairContext } from './restoration';
import { unblendScratches } from './unblend';

/**
 * The scratches that a search has proposed among a picture's masks, less any pixel that another mask calls opaque.
 * `damage` is all that is given. If some of it is not from these masks, there is no telling what that covers.
 */
export function scratchesAmong(
  sequence: Sequence,
  index: number,
  masks: readonly Mask[],
  damage: Runs,
): Runs[] {
  const isScratch = ({ finding }: Mask): boolean => finding?.kind === 'scratch';
  const scratches = masks.filter((mask) => isScratch(mask) && hasEffect(mask));
  if (scratches.length === 0) return [];
  const [frame, size] = [Math.floor(index / sequence.fields), sequence.frameLayout];
  const runsOf = (some: readonly Mask[]): Runs => sequence.toPicture(rasterise(some, frame, size), index);
  if (difference(damage, runsOf(masks)).length > 0) return [];
  const translucent = difference(damage, runsOf(masks.filter((mask) => !isScratch(mask))));
  return scratches.sort(byOrder).map((mask) => intersection(runsOf([mask]), translucent));
}

/** Recovers the picture under scratches, once another repairer has completed it. */
export class ScratchCorrector implements Repairer {
  constructor(
    private readonly context: RepairContext,
    private readonly completer: Repairer,
  ) {}

  needs(index: number): Promise<FrameRange> {
    return this.completer.needs(index);
  }

  async repair(index: number, needs: FrameRange): Promise<PictureRepair> {
    const { sequence, pool, damageAt, scratchesAt } = this.context;
    const { layout } = sequence;
    const [repair, scratches] = [await this.completer.repair(index, needs), await scratchesAt(index)];
    if (scratches.length === 0) return repair;
    const stored = await sequence.withPixels({ from: index, to: index + 1 }, async ([pixels]) =>
      sequence.storedSamplesOf(pixels),
    );
    const written = union(await damageAt(index), repair.added ?? NO_RUNS);
    const order = {
      layout,
      written,
      scratches,
      stored: cutPatch(stored, layout, written),
      completed: repair.patch,
    };
    return {
      ...repair,
      patch: await pool.scratch.run(2 * stored.length, () => pool.run(unblendScratches, order)),
    };
  }
}
