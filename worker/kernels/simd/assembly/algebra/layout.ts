import { firstsOf, floatAt, fourthsOf, multiplyAdd, secondsOf, sumOfLanes, thirdsOf } from '../shared/lanes';
import { conjugate, quaternionAt } from './quaternion';

/** Makes pure quaternions from three planes of `pixels` floats. */
export function interleave(out: usize, planes: usize, pixels: i32): void {
  const second = floatAt(0, pixels);
  const whole = pixels & -4;
  const zero = f32x4.splat(0);
  for (let from = planes, end = floatAt(planes, whole), to = out; from < end; from += 16, to += 64) {
    const i = v128.load(from);
    const j = v128.load(from + second);
    const k = v128.load(from + 2 * second);
    v128.store(to, firstsOf(zero, i, j, k));
    v128.store(to, secondsOf(zero, i, j, k), 16);
    v128.store(to, thirdsOf(zero, i, j, k), 32);
    v128.store(to, fourthsOf(zero, i, j, k), 48);
  }
  for (let pixel = whole; pixel < pixels; pixel++) {
    const source = floatAt(planes, pixel);
    const target = quaternionAt(out, pixel);
    store<f32>(target, 0);
    store<f32>(target, load<f32>(source), 4);
    store<f32>(target, load<f32>(source + second), 8);
    store<f32>(target, load<f32>(source + 2 * second), 12);
  }
}

/** Undoes `interleave`, dropping the real parts. */
export function separate(planes: usize, quaternions: usize, pixels: i32): void {
  const second = floatAt(0, pixels);
  const whole = pixels & -4;
  for (let from = quaternions, to = planes, end = floatAt(planes, whole); to < end; from += 64, to += 16) {
    const a = v128.load(from);
    const b = v128.load(from, 16);
    const c = v128.load(from, 32);
    const d = v128.load(from, 48);
    v128.store(to, secondsOf(a, b, c, d));
    v128.store(to + second, thirdsOf(a, b, c, d));
    v128.store(to + 2 * second, fourthsOf(a, b, c, d));
  }
  for (let pixel = whole; pixel < pixels; pixel++) {
    const source = quaternionAt(quaternions, pixel);
    const target = floatAt(planes, pixel);
    store<f32>(target, load<f32>(source, 4));
    store<f32>(target + second, load<f32>(source, 8));
    store<f32>(target + 2 * second, load<f32>(source, 12));
  }
}

/** Writes 255 for each of a pixel's one or four parts where it is observed, and 0 elsewhere. */
export function spreadMask(out: usize, observed: usize, pixels: i32, parts: i32): void {
  for (let pixel = 0; pixel < pixels; pixel++) {
    const bits = load<u8>(observed + pixel) === 0 ? 0 : -1;
    if (parts === 1) store<u8>(out + pixel, bits);
    else store<i32>(floatAt(out, pixel), bits);
  }
}

/**
 * Copies a slice whose entries have one or four parts into a matrix of n × m, and gives its squared
 * norm. A tall slice, of m × n, is conjugated and transposed.
 */
export function gather(h: usize, stride: u32, n: i32, m: i32, slice: usize, parts: i32, tall: bool): f32 {
  const across = floatAt(0, tall ? n * parts : parts);
  let squares = f32x4.splat(0);
  for (let row = 0; row < n; row++) {
    const start = h + (row as usize) * stride;
    let source = floatAt(slice, row * (tall ? parts : m * parts));
    let rowSquares = f32x4.splat(0);
    for (let at = start; at < floatAt(start, m * parts); at += floatAt(0, parts), source += across) {
      const entry = parts === 1 ? v128.load32_zero(source) : v128.load(source);
      if (parts === 1) store<f32>(at, load<f32>(source));
      else v128.store(at, tall ? conjugate(entry) : entry);
      rowSquares = multiplyAdd(entry, entry, rowSquares);
    }
    squares = f32x4.add(squares, rowSquares);
  }
  return sumOfLanes(squares);
}

/** Undoes `gather`. */
export function scatter(h: usize, stride: u32, n: i32, m: i32, slice: usize, parts: i32, tall: bool): void {
  const across = floatAt(0, tall ? n * parts : parts);
  for (let row = 0; row < n; row++) {
    const start = h + (row as usize) * stride;
    let target = floatAt(slice, row * (tall ? parts : m * parts));
    for (let at = start; at < floatAt(start, m * parts); at += floatAt(0, parts), target += across) {
      if (parts === 1) store<f32>(target, load<f32>(at));
      else v128.store(target, tall ? conjugate(v128.load(at)) : v128.load(at));
    }
  }
}
