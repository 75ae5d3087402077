// Film grain as filtered white noise, from a counter-based hash, so that a pixel's grain depends on its place alone.
import { multiplyAdd } from '../shared/lanes';
import { COLOUR, evidenceAt, PRECISION } from './evidence';
import { Image, lastLane, scaled, withLastLane } from './image';

const RADIUS = 3;
/** The share of one frame's grain, by variance, that survives being warped and filled in. */
const SURVIVING: f32 = 0.5;

function scramble(bits: v128): v128 {
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x7feb352d));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x846ca68b as i32));
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}

/** Nearly Gaussian noise of unit variance in each lane: a sum of four random bytes. It depends on the place alone, so sites that overlap agree. */
function noiseAt(x: i32, y: i32, seed: v128): v128 {
  const bytes = scramble(v128.xor(seed, scramble(i32x4.splat((y << 16) + x))));
  const sum = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
  return scaled(f32x4.convert_i32x4_s(i32x4.sub(sum, i32x4.splat(510))), 1 / 147.8);
}

// prettier-ignore
function filtered(at: usize, step: usize, taps: usize): v128 {
  let sum = f32x4.mul(v128.load(at + 3 * step), v128.load(taps, 48));
  sum = multiplyAdd(f32x4.add(v128.load(at + 2 * step), v128.load(at + 4 * step)), v128.load(taps, 32), sum);
  sum = multiplyAdd(f32x4.add(v128.load(at + step), v128.load(at + 5 * step)), v128.load(taps, 16), sum);
  return multiplyAdd(f32x4.add(v128.load(at), v128.load(at + 6 * step)), v128.load(taps), sum);
}

/**
 * Adds to the estimate's unknown pixels the grain that averaging has taken out. `taps` is seven vectors: for each lane,
 * a symmetric filter that makes white noise into the grain when run across and then down. `scratch` is six pixels wider than the image, and seven taller.
 */
export function addGrain(
  target: Image,
  evidence: usize,
  taps: usize,
  seed: i32,
  estimate: Image,
  scratch: usize,
): void {
  const seeds = scramble(i32x4.add(i32x4.splat(seed << 2), i32x4(0, 1, 2, 3)));
  const width = target.width;
  const stride = target.stride;
  const pixels = target.pixels;
  const noise = scratch + target.offset(0, target.height + 2 * RADIUS);
  for (let row = 0, to = scratch; row < target.height + 2 * RADIUS; row++) {
    for (let i = 0, x = target.x - RADIUS, y = target.y + row - RADIUS; i < width + 2 * RADIUS; i++)
      v128.store(noise + (i << 4), noiseAt(x + i, y, seeds));
    for (let column = 0; column < width; column++, to += 16)
      v128.store(to, filtered(noise + (column << 4), 16, taps));
  }
  for (let at: usize = 0, end = target.bytes; at < end; at += 16) {
    if (load<f32>(pixels + at, 12) > 0) continue;
    const grain = filtered(scratch + at, stride, taps);
    const weight = lastLane(v128.load(evidenceAt(evidence, at), COLOUR));
    const kept: f32 =
      (SURVIVING * lastLane(v128.load(evidenceAt(evidence, at), PRECISION))) / (weight * weight + 1);
    v128.store(
      estimate.pixels + at,
      f32x4.add(v128.load(estimate.pixels + at), withLastLane(scaled(grain, sqrt<f32>(1 - kept)), 0)),
    );
  }
}
