import { algebraOf, QUATERNION_BYTES } from '../kernels/simd/algebra';
import { withBlocks } from '../kernels/simd/blocks';
import { createTensor, sliceAt, type Tensor } from '../kernels/tensor';
import type { ThreadPool } from '../threads/pool';
import { defineTask } from '../threads/task';
import { countObserved } from './packing';
import type { Planes } from './problem';

/** In pixels. Its weights reach across any hole of a tile before they underflow. */
const WIDEST = 9;
/** The finest blur in pixels, if every pixel were observed. It grows with the distance between observed pixels. */
const FINEST = 0.45;
/** How many times farther the blur reaches in frames than in pixels, unless a better figure is known. */
export const USUAL_TIME_STRETCH = 2.6;
/** A correction is damped where observed pixels are rarer than this share of their mean density. */
const CAUTION = 0.005;
const ROWS_PER_TASK = 4;

/** The decay of the two-sided exponential blur that has this standard deviation. */
const decayOf = (width: number): number => 1 + (1 - Math.sqrt(1 + 2 * width ** 2)) / width ** 2;

interface Round {
  planes: Planes;
  estimate: Tensor;
  misses: Tensor;
  width: number;
  timeStretch: number;
  caution: number;
}

export const smoothInTime = defineTask('smoothInTime', (heap, [round, top]: [Round, number]) => {
  const { address, rows, columns, slices, length } = round.misses;
  const [bytes, decay] = [QUATERNION_BYTES * columns, decayOf(round.timeStretch * round.width)];
  for (let row = top; row < Math.min(rows, top + ROWS_PER_TASK); row++) {
    algebraOf(heap).smoothAcross(address + row * bytes, bytes, slices, 4 * length, decay);
  }
});

export const correctSlice = defineTask('correctSlice', (heap, [round, slice]: [Round, number]) => {
  const { rows, columns, values, observed } = round.planes;
  const [algebra, misses, pixels] = [algebraOf(heap), sliceAt(round.misses, slice), rows * columns];
  const [bytes, decay] = [QUATERNION_BYTES * columns, decayOf(round.width)];
  algebra.smoothAcross(misses, bytes, rows, bytes, decay);
  algebra.smoothAlong(misses, rows, columns, decay);
  const [planes, mask] = [values + 12 * slice * pixels, observed + slice * pixels];
  algebra.correct(sliceAt(round.estimate, slice), misses, planes, mask, pixels, round.caution);
});

/**
 * Interpolates the entries that are not observed, whatever they hold, by successive correction: each round blurs
 * the errors that remain at observed pixels, more finely than the last, and adds them to the estimate.
 */
export async function interpolate(pool: ThreadPool, planes: Planes, timeStretch: number): Promise<void> {
  const { rows, columns, slices } = planes;
  const density = countObserved(pool.heap, planes) / (rows * columns * slices);
  const finest = Math.min(WIDEST, FINEST / Math.cbrt(density));
  const widths = [WIDEST, Math.sqrt(WIDEST * finest), 1.5 * finest, 1.2 * finest, finest, 0.9 * finest];
  await withBlocks(pool.heap, async (allocate) => {
    const zeros = (): Tensor => createTensor(pool.heap, allocate, { rows, columns, parts: 4 }, slices);
    const start: Round = { planes, estimate: zeros(), misses: zeros(), width: 1, timeStretch, caution: 1 };
    const each = (round: Round, count: number, step = 1): [Round, number][] =>
      Array.from({ length: Math.ceil(count / step) }, (_, index) => [round, index * step]);

    // With nothing to add yet, this only takes the observed pixels as the first errors.
    await pool.map(correctSlice, each(start, slices));
    for (const [index, width] of widths.entries()) {
      const round = { ...start, width, caution: index === 0 ? 1e-37 : CAUTION * density };
      await pool.map(smoothInTime, each(round, rows, ROWS_PER_TASK));
      await pool.map(correctSlice, each(round, slices));
    }
  });
}
