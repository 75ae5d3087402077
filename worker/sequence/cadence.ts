// Transfers repeat frames to reach their frame rate, and 3:2 pulldown repeats fields, dirt and all. The copies
// differ only by compression and tape noise. Each is judged by itself, so the cadence may break anywhere.
import type { Size } from '../../common/geometry';
import { flowLevel } from '../motion/flow';
import type { Pair } from '../motion/inverse-search';
import { motionKernels } from '../motion/kernels';
import { STEP } from '../motion/plane';
import { levelOf } from '../motion/pyramid';
import { defineTask } from '../threads/task';
import { isCutBetween } from './cuts';
import type { Sequence } from './sequence';

export interface Difference {
  mean: number;
  peak: number;
}

/** A repeat differs from its original by less than this, and by less than a share of what the pictures near it do. */
const LIMIT: Difference = { mean: 2.5 * STEP, peak: 16 * STEP };
const SHARE = 0.55;
/** 3:2 pulldown repeats one field in five. */
export const CYCLE = 5;
/** A copy's original lies at most this many pictures back. */
export const COPY_REACH = 2;

export const measureDifference = defineTask(
  'sequence.difference',
  (heap, { pair, size }: { pair: Pair; size: Size }): Difference => {
    const [level, result] = [flowLevel(size), heap.temporary(8)];
    motionKernels(heap).measureDifference(levelOf(pair.from, level), levelOf(pair.to, level), result);
    const [mean, peak] = heap.floats(result, 2);
    return { mean, peak };
  },
);

/** How far a picture is from the one a frame before it. */
function differenceAt(sequence: Sequence, index: number): Promise<Difference> {
  return sequence.memo(index).once('difference', async () => {
    if (!(await sequence.areMatchable(index - sequence.fields, index))) return { mean: 0, peak: Infinity };
    const [from, to] = await Promise.all([index - sequence.fields, index].map((at) => sequence.reduced(at)));
    return sequence.pool.run(measureDifference, {
      pair: { from: from.stored, to: to.stored },
      size: sequence.layout,
    });
  });
}

/** A clip that never changes has no repeats: nothing in it tells a copy from the next picture. */
async function detectRepeat(sequence: Sequence, index: number): Promise<boolean> {
  const { fields, length } = sequence;
  if (index < fields) return false;
  const { mean, peak } = await differenceAt(sequence, index);
  if (mean > LIMIT.mean || peak > LIMIT.peak) return false;
  for (const at of [index - 1, index + 1, index - 2, index + 2]) {
    if (at >= fields && at < length && mean < SHARE * (await differenceAt(sequence, at)).mean) return true;
  }
  return false;
}

/** Whether a picture is a copy of the one a frame before it. */
export const isRepeat = (sequence: Sequence, index: number): Promise<boolean> =>
  sequence.memo(index).once('repeats', () => detectRepeat(sequence, index));

/** The first of the copies of a picture. */
export async function originalOf(sequence: Sequence, index: number): Promise<number> {
  let original = index;
  while (index - original < COPY_REACH && (await isRepeat(sequence, original))) original -= sequence.fields;
  return original;
}

/** The two fields of the film frame that a field shows, if pulldown's repeats tell them; or else that picture alone. */
export async function filmFieldsOf(sequence: Sequence, index: number): Promise<number[]> {
  if (sequence.fields === 1) return [index];
  const repeats = async (at: number): Promise<boolean> =>
    at >= 0 && at < sequence.length && isRepeat(sequence, at);
  // The end of a shot may cut off the third field. Then the cycle before tells.
  const lostThird = async (at: number): Promise<boolean> =>
    (await repeats(at + 2 - CYCLE)) && isCutBetween(sequence, at + 1, at + 2);
  const startsThree = async (at: number): Promise<boolean> =>
    ((await repeats(at + 2)) || (await lostThird(at))) && !(await repeats(at + 1));
  const startsTwo = async (at: number): Promise<boolean> =>
    ((await repeats(at - 1)) || (await startsThree(at + 2))) &&
    !(await repeats(at)) &&
    !(await repeats(at + 1));
  for (const starts of [startsThree, startsTwo]) {
    for (const first of [index, index - 1])
      if ((await starts(first)) && !(await isCutBetween(sequence, first, first + 1)))
        return [first, first + 1];
  }
  return [index];
}
