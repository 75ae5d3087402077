import { isDeepStrictEqual } from 'node:util';
import type { PixelLayout } from '../../../common/clip';
import { widened, withinClip, type FrameRange } from '../../../common/frames';
import { fillShape } from '../../../common/masks/fill';
import { growRuns } from '../../../common/masks/grow';
import { unionOf } from '../../../common/masks/rasterise';
import { countPixels, difference, intersection, NO_RUNS, union, type Runs } from '../../../common/masks/runs';
import { cutPatch } from '../../picture/patch';
import { storedFrame } from '../../picture/record';
import { planSites, isThick, type Site } from '../../picture/sites';
import { widenToChroma } from '../../picture/subsampling';
import { originalOf } from '../../sequence/cadence';
import { isLost } from '../../sequence/loss';
import { withMemo, type Memo } from '../../sequence/memo';
import type { Pixels } from '../../sequence/window';
import { zonesOf } from '../directions';
import { feather } from '../feather';
import type { PictureRepair, Repairer } from '../repairer';
import type { RepairContext } from '../restoration';
import { batchesOf } from './batches';
import { withBridgedMotion } from './bridge';
import { EFFORTS } from './effort';
import { findFringe, fittedPart, type Expected } from './fringe';
import { borrowed, neighbourhoodOf, withMoreUnknown, type Neighbourhood } from './neighbourhood';
import { affordableReach, FOUND_REACH, NEAR, stands } from './reach';
import { addTo, LONGEST_CORE, SiteCompleter, type Completed } from './sites';

/** A smaller fringe does not mislead the motion of the whole picture. */
const MISLEADING = 400;
const UNTESTED_REACH = 24;
/** A stain this thick, as a share of the picture's width, is no limb and no mould. */
const STAIN = 0.16;

/** A fringe cannot be tested where pixels share a chroma sample with the damage, so near one they count as a part of it. */
function withChromaNear(fringe: Runs, damage: Runs, layout: PixelLayout): Runs {
  const untested = difference(widenToChroma(damage, layout), damage);
  return untested.length > 0
    ? union(fringe, intersection(untested, growRuns(fringe, UNTESTED_REACH, layout)))
    : fringe;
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
    const original = await originalOf(sequence, index);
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
          withMemo(sequence.pool.heap, (owner) => this.repairFrom(at, held, owner)),
        ),
      );
  }

  private async repairFrom(index: number, held: Pixels[], owner: Memo): Promise<PictureRepair> {
    const { context } = this;
    const { pool, sequence } = context;
    const { layout } = sequence;
    const [damage, directions] = [await context.damageAt(index), context.directionsAt(index)];
    const trusting = await neighbourhoodOf(context, index, held);
    const fitted = context.fitsAll
      ? await sequence.damageAt(index)
      : unionOf(directions.directed.filter(({ fit }) => fit).map(({ runs }) => runs));
    // A search cannot see the glow of a wide stain from nearby, so the findings of its picture are fitted.
    const found = await context.foundAt(index);
    const stains = isThick(found, layout, STAIN * layout.width) ? found : NO_RUNS;
    const expected = fitted.length > 0 ? 'misses' : stains.length > 0 ? 'glow' : 'nothing';
    const fringe = withChromaNear(await this.fringeOf(trusting, damage, expected), damage, layout);
    const feathered = directions.directed.filter(({ rings, source }) => rings.length > 0 && !source);
    const feathers = unionOf(feathered.flatMap(({ rings }) => rings));
    const unknown = unionOf([damage, fringe, feathers]);
    const colourless = difference(widenToChroma(unknown, layout), unknown);
    const original = storedFrame(pool.heap, trusting.target.picture, layout);
    // Only its unknown pixels are set, and read.
    const picture = pool.heap.bytes(owner.allocate(original.length), original.length);

    const { from, to } = await this.needs(index);
    const completed: Completed = { sites: [], consulted: [] };
    const more = union(fringe, feathers);
    const around =
      more.length > 0
        ? await withMoreUnknown(
            context,
            trusting,
            { unknown, more, relink: countPixels(fringe) > MISLEADING },
            owner,
          )
        : trusting;
    const all = isLost(damage, layout) ? around : await withBridgedMotion(context, index, around, unknown);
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
        around: { ...all, sides: borrowed(all.sides, borrow), colourless },
        borrow,
        period: (to - from - 1) / 2,
      };
      addTo(completed, await this.completer.complete(hole, picture));
    }

    const added = fittedPart(fringe, union(fitted, stains), layout);
    const solid = union(damage, difference(added, directions.barred));
    for (const { rings } of feathered) feather(picture, original, layout, rings, solid);
    const written = union(solid, feathers);
    return { ...completed, patch: cutPatch(picture, layout, written), added: difference(written, damage) };
  }

  private async fringeOf(around: Neighbourhood, damage: Runs, atFirst: Expected): Promise<Runs> {
    const { pool, sequence } = this.context;
    if (isLost(damage, sequence.layout)) return NO_RUNS;
    const search = async (sites: Site[], expected: Expected): Promise<Runs> =>
      unionOf(
        await pool.map(
          findFringe,
          batchesOf(sites).map((batch) => ({ around, sites: batch, expected })),
        ),
      );
    const sites = planSites(widenToChroma(damage, sequence.layout), sequence.layout, LONGEST_CORE);
    const first = difference(await search(sites, atFirst), damage);
    if (countPixels(first) <= MISLEADING) return first;
    // A stain's halo goes on round its other parts, even where motion hides it.
    const haloed = sites.filter(
      ({ box }) =>
        intersection(first, fillShape({ kind: 'rectangle', ...box }, { dx: 0, dy: 0 }, sequence.layout))
          .length > 0,
    );
    return difference(union(first, await search(haloed, 'halo')), damage);
  }
}
