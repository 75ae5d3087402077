import { multiplyAdd } from '../shared/lanes';
import { BLOCK, NoiseTables, PIXEL } from './records';

// What is done to the DCT coefficients of one block. Those functions that end a block give the weight of their
// estimate, which is the reciprocal of the noise that it keeps, as in BM3D.

/** The squared threshold, in variances. */
const THRESHOLD: f32 = 7.3;
/** A coefficient is as far from the pilot as noise would put it, up to this many variances. */
const TOLERANCE: f32 = 3;
/** How much each variance by which a whole block misses counts against all its coefficients. */
const MISMATCH: f32 = 12;

export function levelOf(block: usize, noise: NoiseTables): v128 {
  return noise.at(load<f32>(block) / 8);
}

/** Drops the coefficients that the noise of a mean of `count` pictures would explain. */
export function threshold(block: usize, noise: NoiseTables, count: f32): v128 {
  const limit = f32x4.mul(levelOf(block, noise), f32x4.splat(THRESHOLD / count));
  const spectrum = noise.spectrum;
  let kept = i32x4.splat(2);
  for (let at = PIXEL; at < BLOCK; at += PIXEL) {
    const value = v128.load(block + at);
    const stays = f32x4.gt(f32x4.mul(value, value), f32x4.mul(limit, v128.load(spectrum + at)));
    v128.store(block + at, v128.and(value, stays));
    kept = i32x4.sub(kept, stays);
  }
  return f32x4.div(f32x4.splat(1), f32x4.convert_i32x4_s(kept));
}

/** By how many variances a block misses the pilot, beyond `expected`. What luma shows holds for colour too. */
function mismatchOf(block: usize, pilot: usize, noise: NoiseTables, precision: v128, expected: f32): v128 {
  const weights = noise.weights;
  const zero = f32x4.splat(0);
  let even = zero;
  let odd = zero;
  for (let at: usize = 0; at < BLOCK; at += 2 * PIXEL) {
    const first = f32x4.sub(v128.load(block + at), v128.load(pilot + at));
    const second = f32x4.sub(v128.load(block + at, PIXEL), v128.load(pilot + at, PIXEL));
    even = multiplyAdd(f32x4.mul(first, first), v128.load(weights + at), even);
    odd = multiplyAdd(f32x4.mul(second, second), v128.load(weights + at, PIXEL), odd);
  }
  const energy = f32x4.mul(f32x4.add(even, odd), precision);
  const own = f32x4.pmax(zero, f32x4.sub(energy, f32x4.mul(f32x4(1, 1.3, 1.3, 1), f32x4.splat(expected))));
  return f32x4.pmax(own, f32x4.shuffle(own, own, 0, 0, 0, 0));
}

/**
 * Adds a neighbour's block to a weighted mean, each coefficient by how well it agrees with the pilot: the robust merge
 * of Hasinoff and others. `expected` is the variance of their difference where they show the same, in that of the noise.
 */
// prettier-ignore
export function merge(
  block: usize, pilot: usize, noise: NoiseTables, expected: f32, sums: usize, totals: usize,
): void {
  const one = f32x4.splat(1);
  const precision = f32x4.div(one, levelOf(pilot, noise));
  const shown: f32 = 1 - load<f32>(block, 12) / 8;
  const trust = f32x4.splat(shown * shown * shown);
  const least = multiplyAdd(mismatchOf(block, pilot, noise, precision, expected), f32x4.splat(MISMATCH), one);
  const base = f32x4.sub(least, f32x4.splat(TOLERANCE * expected));
  const reciprocal = noise.reciprocal;
  for (let at: usize = 0; at < BLOCK; at += PIXEL) {
    const value = v128.load(block + at);
    const miss = f32x4.sub(value, v128.load(pilot + at));
    const doubt = multiplyAdd(f32x4.mul(miss, miss), f32x4.mul(precision, v128.load(reciprocal + at)), base);
    const weight = f32x4.div(trust, f32x4.pmax(least, doubt));
    v128.store(sums + at, multiplyAdd(value, weight, v128.load(sums + at)));
    v128.store(totals + at, f32x4.add(weight, v128.load(totals + at)));
  }
}

/** Turns the sums into their means. */
export function average(sums: usize, totals: usize): v128 {
  for (let at: usize = 0; at < BLOCK; at += PIXEL)
    v128.store(sums + at, f32x4.div(v128.load(sums + at), v128.load(totals + at)));
  return f32x4.splat(1);
}

/** Turns the sums into their means, under the Wiener filter for the noise that is left in each. */
export function wiener(sums: usize, totals: usize, pilot: usize, noise: NoiseTables): v128 {
  const level = levelOf(pilot, noise);
  const spectrum = noise.spectrum;
  let kept = f32x4.div(f32x4.splat(1), v128.load(totals));
  v128.store(sums, f32x4.mul(v128.load(sums), kept));
  for (let at = PIXEL; at < BLOCK; at += PIXEL) {
    const guess = v128.load(pilot + at);
    const power = f32x4.mul(guess, guess);
    const total = v128.load(totals + at);
    const gain = f32x4.div(power, multiplyAdd(power, total, f32x4.mul(level, v128.load(spectrum + at))));
    v128.store(sums + at, f32x4.mul(v128.load(sums + at), gain));
    kept = multiplyAdd(f32x4.mul(gain, gain), total, kept);
  }
  return f32x4.div(f32x4.splat(1), kept);
}
