import { Failure } from '../../../common/failure';
import type { Place, Size } from '../../../common/geometry';
import type { Borrow } from '../../../common/masks/directions';
import type { Runs } from '../../../common/masks/runs';
import { vectorsOf, type Flow } from '../../motion/flow';
import { linkPictures } from '../../motion/matching';
import { isCutBetween } from '../../sequence/cuts';
import { isLost, isMatchable } from '../../sequence/loss';
import type { Memo } from '../../sequence/memo';
import type { Step } from '../../sequence/motion';
import { createPrepared, wipeCopy, type Prepared } from '../../sequence/prepare';
import type { Pixels } from '../../sequence/window';
import { allDone } from '../../threads/in-order';
import type { RepairContext } from '../restoration';
import { TIMES_SEEN } from './references';

/** A picture to repair, and the pictures before and after it that it may borrow from. */
export interface Neighbourhood {
  size: Size;
  target: Prepared;
  /** The target as other repairs see it, with no more unknown than its damage. */
  shared: Prepared;
  sides: Neighbour[][];
  /** Pictures beyond those, each with its motion from the target. */
  distant?: Neighbour[];
  /** Pixels of the target that are unknown only because they share a chroma sample with damage. */
  colourless?: Runs;
  /** Places in wide holes, whose motion is that between the pictures before and after. */
  bridged?: Place[];
}

/** One picture on the way out from the target, with the motion to it from the one before. */
export interface Neighbour {
  prepared: Prepared;
  flow: Flow;
  /** Pictures from the target. */
  distance: number;
}

const DIRECTIONS = [-1, 1];

/** What a mask lets its repair take from the two sides. */
export const borrowed = <Item>(sides: Item[][], borrow: Borrow = 'both'): Item[][] =>
  sides.map((side, i) => (borrow === 'both' || borrow === ['earlier', 'later'][i] ? side : []));

async function canLend({ sequence, damageAt }: RepairContext, index: number): Promise<boolean> {
  return isMatchable(await damageAt(index), sequence.layout);
}

/** The nearest picture of the shot that can lend, up to `last`. */
async function nearestLender(
  context: RepairContext,
  index: number,
  direction: number,
  last: number,
): Promise<number | undefined> {
  for (let at = index + direction; direction * (last - at) >= 0; at += direction) {
    if (await isCutBetween(context.sequence, at - direction, at)) break;
    if (await canLend(context, at)) return at;
  }
  return undefined;
}

/** The first steps out of a lost picture: steady between those on its two sides, or none, to the nearer, if they do not match. */
async function bridge(context: RepairContext, index: number, ends: number[]): Promise<Step[][]> {
  const { sequence, motion, pool } = context;
  const [before, after] = await Promise.all(
    DIRECTIONS.map((direction, i) => nearestLender(context, index, direction, ends[i])),
  );
  const memo = sequence.memo(index);
  const own = { flow: motion.newFlow(memo), matched: true };
  const vectors = vectorsOf(pool.heap, own.flow).fill(0);
  const [back, ahead] = [index - (before ?? -Infinity), (after ?? Infinity) - index];
  if (before !== undefined && after !== undefined) {
    const forward = await motion.match(before, after, memo, back / ahead);
    if (forward.matched) {
      vectors.set(vectorsOf(pool.heap, forward.flow).map((value) => (-value * back) / ahead));
      return [[{ ...own, index: before }], [{ ...forward, index: after }]];
    }
  }
  if (before !== undefined && back <= ahead) return [[{ ...own, index: before }], []];
  if (after !== undefined) return [[], [{ ...own, index: after }]];
  throw new Failure(
    'bad-mask',
    `The mask covers all of frame ${Math.floor(index / sequence.fields)} and of every frame near it, so there is nothing to repair it from.`,
  );
}

/** Whether the pictures beyond one, up to `last`, have no damage. */
async function isSound({ damageAt }: RepairContext, index: number, last: number): Promise<boolean> {
  for (let at = last; at !== index; at -= Math.sign(last - index))
    if ((await damageAt(at)).length > 0) return false;
  return true;
}

async function stepsAround(context: RepairContext, index: number, ends: number[]): Promise<Step[][]> {
  const { sequence, motion, damageAt } = context;
  const walk = async (from: number, side: number): Promise<Step[]> =>
    motion.walk(from, {
      direction: DIRECTIONS[side],
      last: ends[side],
      // Sound pictures show all that there is to see, so motion to any beyond the first few would go unused.
      most: (await isSound(context, from, ends[side])) ? TIMES_SEEN : Infinity,
      canUse: (at) => canLend(context, at),
    });
  if (!isLost(await damageAt(index), sequence.layout))
    return allDone(ends.map((_, side) => walk(index, side)));
  const firsts = await bridge(context, index, ends);
  return allDone(
    firsts.map(async (first, side) =>
      first.length > 0 ? [...first, ...(await walk(first[0].index, side))] : [],
    ),
  );
}

/** `held` has the pixels of all the pictures that the repair needs. */
export async function neighbourhoodOf(
  context: RepairContext,
  index: number,
  held: Pixels[],
): Promise<Neighbourhood> {
  const first = held[0].index;
  const prepare = (at: number): Promise<Prepared> => context.prepare(held[at - first]);
  const steps = await stepsAround(context, index, [first, first + held.length - 1]);
  const sides = await allDone(
    steps.map((side) =>
      allDone(
        side.map(async ({ index: at, flow }) => ({
          prepared: await prepare(at),
          flow,
          distance: Math.abs(at - index),
        })),
      ),
    ),
  );
  const target = await prepare(index);
  return { size: context.sequence.layout, target, shared: target, sides };
}

/** The same, with a copy of the target that has `more` unknown. With `relink`, its motion is found again without those pixels. */
export async function withMoreUnknown(
  { pool, motion, sequence: { layout } }: RepairContext,
  around: Neighbourhood,
  { unknown, more, relink }: { unknown: Runs; more: Runs; relink: boolean },
  owner: Memo,
): Promise<Neighbourhood> {
  const target = createPrepared(pool.heap, layout, owner);
  await pool.run(wipeCopy, { source: around.target, prepared: target, layout, damage: unknown, fresh: more });
  const relinked = async (side: Neighbour[]): Promise<Neighbour[]> => {
    if (!relink || side.length === 0) return side;
    const [pair, flow] = [{ from: target.pyramid, to: side[0].prepared.pyramid }, motion.newFlow(owner)];
    await pool.run(linkPictures, { pair, size: layout, flow });
    return [{ ...side[0], flow }, ...side.slice(1)];
  };
  return { ...around, target, sides: await allDone(around.sides.map(relinked)) };
}
