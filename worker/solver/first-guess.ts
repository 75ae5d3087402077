import { sharesOf } from '../kernels/shares';
import { advanced } from '../kernels/simd/address';
import { algebraOf, QUATERNION_BYTES } from '../kernels/simd/algebra';
import { withBlocks } from '../kernels/simd/blocks';
import { reserveTensor, sliceAt, type Tensor } from '../kernels/tensor';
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

/** A round's work on the rows or slices from `first` up to `end`. */
type Share = [round: Round, first: number, end: number];

export const smoothInTime = defineTask('smoothInTime', (heap, [round, first, end]: Share) => {
  const { address, columns, slices, length } = round.misses;
  const [bytes, decay] = [QUATERNION_BYTES * columns, decayOf(round.timeStretch * round.width)];
  for (let row = first; row < end; row++) {
    algebraOf(heap).smoothAcross(advanced(address, row * bytes), bytes, slices, 4 * length, decay);
  }
});

/** A round of no width starts from zero, and so takes the observed pixels as the first errors. */
export const correctSlices = defineTask('correctSlices', (heap, [round, first, end]: Share) => {
  const { rows, columns, values, observed } = round.planes;
  const [algebra, pixels, bytes] = [algebraOf(heap), rows * columns, QUATERNION_BYTES * columns];
  for (let slice = first; slice < end; slice++) {
    const [estimate, misses] = [sliceAt(round.estimate, slice), sliceAt(round.misses, slice)];
    if (round.width === 0) for (const address of [estimate, misses]) heap.fill(address, rows * bytes);
    else {
      algebra.smoothAcross(misses, bytes, rows, bytes, decayOf(round.width));
      algebra.smoothAlong(misses, rows, columns, decayOf(round.width));
    }
    algebra.correct(
      estimate,
      misses,
      advanced(values, 12 * slice * pixels),
      advanced(observed, slice * pixels),
      pixels,
      round.caution,
    );
  }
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
    const [estimate, misses] = [0, 1].map(() => reserveTensor(allocate, { rows, columns, parts: 4 }, slices));
    const start: Round = { planes, estimate, misses, width: 0, timeStretch, caution: 1 };
    const shares = (round: Round, count: number): Share[] =>
      sharesOf(pool, count).map((range) => [round, ...range]);
    await pool.map(correctSlices, shares(start, slices));
    for (const [index, width] of widths.entries()) {
      const round = { ...start, width, caution: index === 0 ? 1e-37 : CAUTION * density };
      await pool.map(smoothInTime, shares(round, rows));
      await pool.map(correctSlices, shares(round, slices));
    }
  });
}
