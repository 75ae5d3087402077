// The network in 16-bit fixed point, as the search runs it: twice the products in each instruction, and the same
// result on every processor. A map's "channels" are then pairs of values.
import { scaledFixed } from '../shared/lanes';
import { Convolution } from './convolution';
import { FeatureMap } from './maps';

/** Weights have this many bits of fraction. */
const WEIGHT_BITS = 12;

function storeEight(at: usize, low: v128, high: v128, leak: v128): void {
  const values = i16x8.narrow_i32x4_s(i32x4.shr_s(low, WEIGHT_BITS), i32x4.shr_s(high, WEIGHT_BITS));
  v128.store(at, i16x8.max_s(values, scaledFixed(values, leak)));
}

function accumulate(pair: v128, weights: v128, sum: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pair, weights));
}

/** Eight values of four pixels. */
// prettier-ignore
function convolveBlock(shape: Convolution, input: usize, weights: usize, leak: v128, output: usize): void {
  const across = shape.inputAcross;
  const runBytes = (shape.run as usize) << 2;
  let a0 = v128.load(weights), a1 = v128.load(weights, 16);
  let b0 = a0, b1 = a1, c0 = a0, c1 = a1, d0 = a0, d1 = a1;
  for (let tap = shape.taps; tap > 0; tap--, input += shape.tapStep) {
    let a = input, b = a + across, c = b + across, d = c + across;
    // Two pairs at a time, which halves the work on addresses.
    for (const end = input + runBytes; a < end; a += 8, b += 8, c += 8, d += 8, weights += 64) {
      let low = v128.load(weights, 32), high = v128.load(weights, 48);
      let pair = v128.load32_splat(a);
      a0 = accumulate(pair, low, a0); a1 = accumulate(pair, high, a1);
      pair = v128.load32_splat(b);
      b0 = accumulate(pair, low, b0); b1 = accumulate(pair, high, b1);
      pair = v128.load32_splat(c);
      c0 = accumulate(pair, low, c0); c1 = accumulate(pair, high, c1);
      pair = v128.load32_splat(d);
      d0 = accumulate(pair, low, d0); d1 = accumulate(pair, high, d1);
      low = v128.load(weights, 64); high = v128.load(weights, 80);
      pair = v128.load32_splat(a, 4);
      a0 = accumulate(pair, low, a0); a1 = accumulate(pair, high, a1);
      pair = v128.load32_splat(b, 4);
      b0 = accumulate(pair, low, b0); b1 = accumulate(pair, high, b1);
      pair = v128.load32_splat(c, 4);
      c0 = accumulate(pair, low, c0); c1 = accumulate(pair, high, c1);
      pair = v128.load32_splat(d, 4);
      d0 = accumulate(pair, low, d0); d1 = accumulate(pair, high, d1);
    }
  }
  storeEight(output, a0, a1, leak);
  storeEight(output + shape.outputAcross, b0, b1, leak);
  storeEight(output + 2 * shape.outputAcross, c0, c1, leak);
  storeEight(output + 3 * shape.outputAcross, d0, d1, leak);
}

/**
 * Like `convolve`. For each eight values of an output pixel, `weights` has their biases in 32 bits, and then for each
 * pair of inputs eight pairs of weights.
 */
export function convolveFixed(shape: Convolution, weights: usize, leak: f32): void {
  const leaks = i16x8.splat((32767 * leak) as i16);
  const groupBytes = ((shape.taps * shape.run + 1) as usize) << 5;
  for (let y = 0; y < shape.height; y++) {
    for (let next = 0; next < shape.width; next += 4) {
      const x = min(next, shape.width - 4) as usize;
      const input = shape.input + (y as usize) * shape.inputDown + x * shape.inputAcross;
      const output = shape.output + (y as usize) * shape.outputDown + x * shape.outputAcross;
      for (let group: usize = 0; group < (shape.channels as usize) >> 2; group++)
        convolveBlock(shape, input, weights + group * groupBytes, leaks, output + (group << 4));
    }
  }
}

/** Like `widen`, with a whole `factor`. */
export function widenFixed(bytes: usize, stride: u32, factor: i32, map: FeatureMap): void {
  const factors = i16x8.splat(factor as i16);
  for (let y = 0; y < map.height; y++, bytes += stride) {
    let to = map.row(y);
    for (let at = bytes, end = bytes + ((2 * map.width * map.channels) as usize); at < end; at += 8, to += 16)
      v128.store(to, i16x8.mul(v128.load8x8_s(at), factors));
  }
}
