import { floatAt, multiplyAdd } from '../shared/lanes';
import { QUATERNION, quaternionAt } from './quaternion';

function follow(line: usize, previous: usize, bytes: usize, decay: v128): void {
  for (let at: usize = 0; at < bytes; at += QUATERNION) {
    const own = v128.load(line + at);
    v128.store(line + at, multiplyAdd(decay, f32x4.sub(v128.load(previous + at), own), own));
  }
}

function fade(line: usize, bytes: usize, share: f32): void {
  for (let at = line; at < line + bytes; at += QUATERNION) {
    v128.store(at, f32x4.mul(v128.load(at), f32x4.splat(share)));
  }
}

/** Blurs across `count` lines of `bytes` that lie `stride` apart, with weights that fall by `decay` a line. */
export function smoothAcross(first: usize, bytes: u32, count: i32, stride: u32, decay: f32): void {
  const last = first + ((count - 1) as usize) * stride;
  const decays = f32x4.splat(decay);
  // The two ends are scaled as if zeros lay beyond them.
  fade(first, bytes, 1 - decay);
  for (let line = first; line < last; line += stride) follow(line + stride, line, bytes, decays);
  fade(last, bytes, 1 / (1 + decay));
  for (let line = last; line > first; line -= stride) follow(line - stride, line, bytes, decays);
}

/** The same along each row of a slice. */
export function smoothAlong(slice: usize, rows: i32, columns: i32, decay: f32): void {
  const decays = f32x4.splat(decay);
  const share = f32x4.splat(1 - decay);
  for (let row = 0; row < rows; row++) {
    const first = quaternionAt(slice, row * columns);
    const end = quaternionAt(first, columns);
    let sum = f32x4.splat(0);
    for (let at = first; at < end; at += QUATERNION) {
      sum = multiplyAdd(decays, sum, f32x4.mul(share, v128.load(at)));
      v128.store(at, sum);
    }
    sum = f32x4.mul(sum, f32x4.splat(decay / (1 + decay)));
    for (let at = end - QUATERNION; at >= first; at -= QUATERNION) {
      sum = multiplyAdd(decays, sum, f32x4.mul(share, v128.load(at)));
      v128.store(at, sum);
    }
  }
}

/**
 * `misses` holds a weight and three weighted errors for each pixel. Adds their mean to the estimate, copies that
 * to the planes where they are not observed, and leaves in `misses` the errors that remain where they are.
 */
export function correct(
  estimate: usize,
  misses: usize,
  planes: usize,
  observed: usize,
  pixels: i32,
  caution: f32,
): void {
  const second = floatAt(0, pixels);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const miss = quaternionAt(misses, pixel);
    const weight = f32x4.add(v128.load32_splat(miss), f32x4.splat(caution));
    const value = f32x4.add(v128.load(quaternionAt(estimate, pixel)), f32x4.div(v128.load(miss), weight));
    v128.store(quaternionAt(estimate, pixel), value);
    const sample = floatAt(planes, pixel);
    if (load<u8>(observed + pixel) === 0) {
      v128.store(miss, f32x4.splat(0));
      store<f32>(sample, f32x4.extract_lane(value, 1));
      store<f32>(sample + second, f32x4.extract_lane(value, 2));
      store<f32>(sample + 2 * second, f32x4.extract_lane(value, 3));
    } else {
      const known = f32x4(0, load<f32>(sample), load<f32>(sample + second), load<f32>(sample + 2 * second));
      v128.store(miss, f32x4.replace_lane(f32x4.sub(known, value), 0, 1));
    }
  }
}
