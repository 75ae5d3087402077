// What no frame within reach shows may show farther along the shot: after a pan, or once a caption has gone.
import type { Box, Size } from '../../../common/geometry';
import { createFlow, flowLevel, wholeGrid } from '../../motion/flow';
import { linkPictures, matchPictures } from '../../motion/matching';
import type { Site } from '../../picture/sites';
import type { DistantPictures } from '../../sequence/distant';
import type { Memo } from '../../sequence/memo';
import { cropOf, type Prepared } from '../../sequence/prepare';
import { defineTask } from '../../threads/task';
import { privatePicture, withPrivatePicture } from '../private-picture';
import type { Consulted } from '../repairer';
import type { RepairContext } from '../restoration';
import type { PlacedSite } from './key-pictures';
import type { Neighbour, Neighbourhood } from './neighbourhood';
import { isHidden, probesOf, shownProbes } from './references';
import { isDeep } from './texture';

export interface Lenders {
  /** Before the hole, and after it. */
  pictures: Prepared[][];
  consulted: Consulted;
}

const LENDERS_A_SIDE = 2;

/** The sites with a deep hole, some of which no frame within reach shows. */
export const findHidden = defineTask(
  'restore.hidden',
  (heap, { around, sites }: { around: Neighbourhood; sites: Site[] }) =>
    sites.filter(({ box, core }) =>
      heap.scope(() => {
        const target = cropOf(heap, around.target, box);
        return isDeep(heap, target, 1) && isHidden(heap, target, core, around.sides);
      }),
    ),
);

/** A bit for each probe of a hole that another picture shows, or nothing if the two do not match. */
export const probeHole = defineTask(
  'restore.probe',
  (
    heap,
    { own, other, core, size }: { own: Prepared; other: Prepared; core: Box; size: Size },
  ): number | undefined => {
    const flow = createFlow(heap, wholeGrid(size, flowLevel(size)));
    if (!matchPictures(heap, { from: own.pyramid, to: other.pyramid }, size, flow)) return undefined;
    return shownProbes(heap, probesOf(heap, cropOf(heap, own, core), core), flow, other);
  },
);

/** The distant pictures that each show more of a key picture's hole than those nearer do. They are sought once. */
export function lendersOf(
  context: RepairContext,
  distant: DistantPictures,
  { index, core, prepared: own }: PlacedSite & { prepared: Prepared },
  period: number,
): Promise<Lenders> {
  const { sequence, pool } = context;
  const memo = sequence.memo(index);
  return memo.once(`lenders to ${[...Object.values(core), period].join()}`, async () => {
    const [pictures, tried]: [Prepared[][], number[]] = [[[], []], []];
    for (const [side, direction] of [-1, 1].entries()) {
      let seen = 0;
      for (const at of distant.from(index, direction)) {
        if (~seen === 0 || pictures[side].length === LENDERS_A_SIDE) break;
        // Up to the next key picture, all is within reach of those that this one serves.
        if (direction * (at - index) <= (direction > 0 ? period : 0)) continue;
        tried.push(at);
        const [samples, damage] = [await distant.samplesAt(at), await distant.damageAt(at)];
        const shown = await withPrivatePicture(context, samples, damage, (other) =>
          pool.run(probeHole, { own, other, core, size: sequence.layout }),
        );
        if (shown === undefined) break;
        if ((shown & ~seen) === 0) continue;
        if (await distant.hasUnlistedCut(index, at)) break;
        seen |= shown;
        pictures[side].push(await privatePicture(context, samples, damage, memo));
      }
    }
    return { pictures, consulted: { index, tried, digest: await context.digestOfDistant(index, tried) } };
  });
}

/** The neighbourhood, with motion to the lenders. They count as lying at `distance`, and `owner` keeps the flows. */
export async function withLenders(
  { pool, motion }: RepairContext,
  around: Neighbourhood,
  lenders: Prepared[],
  distance: number,
  owner: Memo,
): Promise<Neighbourhood> {
  const distant: Neighbour[] = [];
  for (const prepared of lenders) {
    const [pair, flow] = [{ from: around.target.pyramid, to: prepared.pyramid }, motion.newFlow(owner)];
    if (await pool.run(linkPictures, { pair, size: around.size, flow }))
      distant.push({ prepared, flow, distance });
  }
  return { ...around, distant };
}
