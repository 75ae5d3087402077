import { isDeepStrictEqual } from 'node:util';
import { widened, withinClip, type FrameRange } from '../../../common/frames';
import type { Borrow } from '../../../common/masks/directions';
import { unionOf } from '../../../common/masks/rasterise';
import { countPixels, difference, NO_RUNS, union, type Runs } from '../../../common/masks/runs';
import { cutPatch } from '../../picture/patch';
import { storedFrame } from '../../picture/record';
import { planSites } from '../../picture/sites';
import { widenToChroma } from '../../picture/subsampling';
import { isLost } from '../../sequence/loss';
import type { Pixels } from '../../sequence/window';
import { zonesOf } from '../directions';
import { feather } from '../feather';
import type { PictureRepair, Repairer } from '../repairer';
import type { RepairContext } from '../restoration';
import { batchesOf } from './batches';
import { EFFORTS } from './effort';
import { findFringe, fittedPart } from './fringe';
import { neighbourhoodOf, withMoreUnknown, type Neighbourhood } from './neighbourhood';
import { affordableReach, FOUND_REACH, NEAR, stands } from './reach';
import { LONGEST_CORE, SiteCompleter, type Completed } from './sites';

/** A smaller fringe does not mislead the motion of the whole picture. */
const MISLEADING = 400;

function borrowing(around: Neighbourhood, borrow: Borrow = 'both'): Neighbourhood {
  const sides = around.sides.map((side, i) =>
    borrow === 'both' || borrow === ['earlier', 'later'][i] ? side : [],
  );
  return { ...around, sides };
}

/** Repairs solid damage: finds its fringe, completes both, and writes what the masks ask for. */
export class TubeRepairer implements Repairer {
  readonly reach: number;
  private readonly completer: SiteCompleter;

  constructor(private readonly context: RepairContext) {
    this.completer = new SiteCompleter(context);
    this.reach = affordableReach(context.sequence.layout, EFFORTS[context.settings.preset].reach);
  }

  async needs(index: number): Promise<FrameRange> {
    const { sequence, damageAt } = this.context;
    const isStanding = await stands(index, (at) => sequence.damageAt(at));
    const reach = isStanding
      ? this.reach
      : (await stands(index, damageAt))
        ? Math.min(this.reach, FOUND_REACH)
        : NEAR;
    return widened({ from: index, to: index + 1 }, reach);
  }

  /** The copies of a picture that have its damage get its repair. */
  async repair(index: number, needs: FrameRange): Promise<PictureRepair> {
    const { sequence, damageAt } = this.context;
    const original = await sequence.originalOf(index);
    const isShared =
      original !== index &&
      isDeepStrictEqual(this.context.directionsAt(original), this.context.directionsAt(index)) &&
      isDeepStrictEqual(await damageAt(original), await damageAt(index)) &&
      (await this.needs(original)).from >= needs.from - (index - original);
    const at = isShared ? original : index;
    return sequence
      .memo(at)
      .once('repair', async () =>
        sequence.withPixels(withinClip(await this.needs(at), sequence.length), (held) =>
          this.repairFrom(at, held),
        ),
      );
  }

  private async repairFrom(index: number, held: Pixels[]): Promise<PictureRepair> {
    const { context } = this;
    const { pool, sequence } = context;
    const { layout } = sequence;
    const [damage, directions] = [await context.damageAt(index), context.directionsAt(index)];
    const trusting = await neighbourhoodOf(context, index, held);
    const fitted = context.fitsAll
      ? await sequence.damageAt(index)
      : unionOf(directions.directed.filter(({ fit }) => fit).map(({ runs }) => runs));
    const fringe = await this.fringeOf(trusting, damage, fitted.length > 0);
    const feathered = directions.directed.filter(({ rings, source }) => rings.length > 0 && !source);
    const feathers = unionOf(feathered.flatMap(({ rings }) => rings));
    const unknown = unionOf([damage, fringe, feathers]);
    const colourless = difference(widenToChroma(unknown, layout), unknown);
    const original = storedFrame(pool.heap, trusting.target.picture, layout);
    const picture = original.slice();

    const { from, to } = await this.needs(index);
    const completed: Completed = { sites: [] };
    const complete = async (all: Neighbourhood): Promise<void> => {
      for (const { runs, borrow, grain = context.settings.grain } of zonesOf(
        unknown,
        damage,
        directions,
        sequence,
      )) {
        const hole = {
          index,
          runs,
          grain,
          around: { ...borrowing(all, borrow), colourless },
          period: (to - from - 1) / 2,
        };
        const { sites, report = completed.report } = await this.completer.complete(hole, picture);
        Object.assign(completed, { sites: completed.sites.concat(sites), report });
      }
    };
    if (fringe.length + feathers.length === 0) await complete(trusting);
    else
      await withMoreUnknown(
        context,
        trusting,
        { unknown, relink: countPixels(fringe) > MISLEADING },
        complete,
      );

    const solid = union(damage, difference(fittedPart(fringe, fitted, layout), directions.barred));
    for (const { rings } of feathered) feather(picture, original, layout, rings, solid);
    const written = union(solid, feathers);
    return { ...completed, patch: cutPatch(picture, layout, written), added: difference(written, damage) };
  }

  private async fringeOf(around: Neighbourhood, damage: Runs, isFitting: boolean): Promise<Runs> {
    const { pool, sequence } = this.context;
    if (isLost(damage, sequence.layout)) return NO_RUNS;
    const batches = batchesOf(
      planSites(widenToChroma(damage, sequence.layout), sequence.layout, LONGEST_CORE),
    );
    const parts = await pool.map(
      findFringe,
      batches.map((sites) => ({ around, sites, isFitting })),
    );
    return difference(unionOf(parts), damage);
  }
}
