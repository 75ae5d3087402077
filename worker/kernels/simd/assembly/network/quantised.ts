// The network in bytes, as the search runs it: sixteen products in one instruction, and the same result on every
// processor. Weights are signed, values are under 128, and a map's "channels" are fours of values.
import { scaledFixed } from '../shared/lanes';
import { Convolution } from './convolution';
import { FeatureMap } from './maps';

/** The bits that a sum loses, to fit in 16. */
const DROPPED_BITS = 4;
/** Eight biases in 32 bits, and eight factors in 16. */
const HEAD_BYTES = 48;

/** Adds to each lane of `sum` the products of its four bytes. */
function accumulate(values: v128, weights: v128, sum: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return i32x4.relaxed_dot_i8x16_i7x16_add_s(weights, values, sum);
  const even = i32x4.dot_i16x8_s(i16x8.shr_s(i16x8.shl(weights, 8), 8), v128.and(values, i16x8.splat(255)));
  return i32x4.add(i32x4.add(sum, even), i32x4.dot_i16x8_s(i16x8.shr_s(weights, 8), i16x8.shr_u(values, 8)));
}

function rectified(low: v128, high: v128, factors: v128, leak: v128, zero: v128): v128 {
  const sums = i16x8.narrow_i32x4_s(i32x4.shr_s(low, DROPPED_BITS), i32x4.shr_s(high, DROPPED_BITS));
  return i16x8.add_sat_s(scaledFixed(i16x8.max_s(sums, scaledFixed(sums, leak)), factors), zero);
}

function storeTwo(at: usize, across: usize, first: v128, second: v128, top: v128): void {
  const bytes = i8x16.min_u(i8x16.narrow_i16x8_u(first, second), top);
  v128.store64_lane(at, bytes, 0);
  v128.store64_lane(at + across, bytes, 1);
}

/**
 * Like `convolve`, with results from 0 to `top`. For each eight values of an output pixel, `weights` has their
 * biases and the factors of their sums, and then for each four inputs eight fours of weights.
 */
// prettier-ignore
export function convolveQuantised(shape: Convolution, weights: usize, leak: f32, zero: i32, top: i32): void {
  const leaks = i16x8.splat((32767 * leak) as i16), zeros = i16x8.splat(zero as i16), tops = i8x16.splat(top as i8);
  const across = shape.inputAcross, outputAcross = shape.outputAcross, tapStep = shape.tapStep;
  const taps = shape.taps, width = shape.width;
  const runBytes = (shape.run as usize) << 2, pixelBytes = (shape.channels as usize) << 2;
  for (let y = 0; y < shape.height; y++) {
    const inputRow = shape.input + (y as usize) * shape.inputDown;
    const outputRow = shape.output + (y as usize) * shape.outputDown;
    for (let next = 0; next < width; next += 4) {
      const x = min(next, width - 4) as usize;
      const corner = inputRow + x * across;
      // Eight values of four pixels.
      for (let to = outputRow + x * outputAcross, last = to + pixelBytes, at = weights; to < last; to += 8) {
        const head = at;
        let a0 = v128.load(head), a1 = v128.load(head, 16);
        let b0 = a0, b1 = a1, c0 = a0, c1 = a1, d0 = a0, d1 = a1;
        at += HEAD_BYTES;
        for (let tap = taps, row = corner; tap > 0; tap--, row += tapStep) {
          let a = row, b = a + across, c = b + across, d = c + across;
          // Two fours at a time, which halves the work on addresses.
          for (const end = row + runBytes; a < end; a += 8, b += 8, c += 8, d += 8, at += 64) {
            let low = v128.load(at), high = v128.load(at, 16);
            let four = v128.load32_splat(a);
            a0 = accumulate(four, low, a0); a1 = accumulate(four, high, a1);
            four = v128.load32_splat(b);
            b0 = accumulate(four, low, b0); b1 = accumulate(four, high, b1);
            four = v128.load32_splat(c);
            c0 = accumulate(four, low, c0); c1 = accumulate(four, high, c1);
            four = v128.load32_splat(d);
            d0 = accumulate(four, low, d0); d1 = accumulate(four, high, d1);
            low = v128.load(at, 32); high = v128.load(at, 48);
            four = v128.load32_splat(a, 4);
            a0 = accumulate(four, low, a0); a1 = accumulate(four, high, a1);
            four = v128.load32_splat(b, 4);
            b0 = accumulate(four, low, b0); b1 = accumulate(four, high, b1);
            four = v128.load32_splat(c, 4);
            c0 = accumulate(four, low, c0); c1 = accumulate(four, high, c1);
            four = v128.load32_splat(d, 4);
            d0 = accumulate(four, low, d0); d1 = accumulate(four, high, d1);
          }
        }
        const factors = v128.load(head, 32);
        storeTwo(to, outputAcross, rectified(a0, a1, factors, leaks, zeros), rectified(b0, b1, factors, leaks, zeros), tops);
        storeTwo(to + 2 * outputAcross, outputAcross, rectified(c0, c1, factors, leaks, zeros), rectified(d0, d1, factors, leaks, zeros), tops);
      }
    }
  }
}

/** Sets `map` to half of some signed bytes, plus 64. Ties go to the even value, so that rounding has no bias. */
export function narrowFeatures(bytes: usize, map: FeatureMap): void {
  const rowBytes = (map.width as usize) * map.pixelBytes;
  for (let y = 0; y < map.height; y++) {
    for (let to = map.row(y), end = to + rowBytes; to < end; to += 16, bytes += 16) {
      const raised = v128.xor(v128.load(bytes), i8x16.splat(-128));
      const half = v128.and(i16x8.shr_u(raised, 1), i8x16.splat(127));
      const rounded = i8x16.add_sat_s(half, v128.and(v128.and(raised, half), i8x16.splat(1)));
      v128.store(to, rounded);
    }
  }
}

/** Eight values less `zero`, times their factors, in sixteenths. */
function rescaled(values: usize, factors: usize, zero: v128): v128 {
  return scaledFixed(i16x8.shl(i16x8.sub(v128.load8x8_u(values), zero), 7), v128.load(factors));
}

/**
 * Adds to `fine` the map `coarse`, each of whose pixels covers four. `factors` has 16 bits for each value of the one,
 * and then of the other, in which 4096 is 1.
 */
export function joinQuantised(fine: FeatureMap, coarse: FeatureMap, factors: usize, zero: i32): void {
  const pixelBytes = fine.pixelBytes;
  const zeros = i16x8.splat(zero as i16);
  const offset = i16x8.splat((16 * zero + 8) as i16);
  for (let y = 0; y < coarse.height; y++) {
    let from = coarse.row(y);
    for (let upper = fine.row(2 * y), lower = fine.row(2 * y + 1), x = coarse.width; x > 0; x--) {
      for (let own = factors; own < factors + 2 * pixelBytes; own += 16, from += 8, upper += 8, lower += 8) {
        const added = i16x8.add(rescaled(from, own + 2 * pixelBytes, zeros), offset);
        joinTwo(upper, pixelBytes, own, zeros, added);
        joinTwo(lower, pixelBytes, own, zeros, added);
      }
      upper += pixelBytes;
      lower += pixelBytes;
    }
  }
}

function joinTwo(at: usize, across: usize, factors: usize, zero: v128, added: v128): void {
  const left = i16x8.shr_s(i16x8.add(rescaled(at, factors, zero), added), 4);
  const right = i16x8.shr_s(i16x8.add(rescaled(at + across, factors, zero), added), 4);
  storeTwo(at, across, left, right, i8x16.splat(127));
}
