import { multiplyAdd, multiplySubtract, sumOfLanes } from '../shared/lanes';

export const QUATERNION: usize = 16;

export function quaternionAt(base: usize, index: i32): usize {
  return base + ((index as usize) << 4);
}

export function conjugate(q: v128): v128 {
  return v128.xor(q, f32x4(0, -0.0, -0.0, -0.0));
}

export function iTimes(q: v128): v128 {
  return v128.xor(f32x4.shuffle(q, q, 1, 0, 3, 2), f32x4(-0.0, 0, -0.0, 0));
}

export function jTimes(q: v128): v128 {
  return v128.xor(f32x4.shuffle(q, q, 2, 3, 0, 1), f32x4(-0.0, 0, 0, -0.0));
}

export function kTimes(q: v128): v128 {
  return v128.xor(f32x4.shuffle(q, q, 3, 2, 1, 0), f32x4(-0.0, -0.0, 0, 0));
}

/** i·a + j·b + k·c. Sums of products keep one total for each part of the left factor, and end with this. */
export function imaginarySum(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.add(iTimes(a), jTimes(b)), kTimes(c));
}

/** sum − p·q, for the p stored at `left`, given q, i·q, j·q and k·q. */
export function subtractProduct(sum: v128, left: usize, q: v128, iq: v128, jq: v128, kq: v128): v128 {
  sum = multiplySubtract(v128.load32_splat(left), q, sum);
  sum = multiplySubtract(v128.load32_splat(left, 4), iq, sum);
  sum = multiplySubtract(v128.load32_splat(left, 8), jq, sum);
  return multiplySubtract(v128.load32_splat(left, 12), kq, sum);
}

/** The real part of aᴴb, for two vectors of quaternions. */
export function realDot(a: usize, b: usize, count: i32): f32 {
  let sum = f32x4.splat(0);
  for (let at = 0; at < count; at++) {
    sum = multiplyAdd(v128.load(quaternionAt(a, at)), v128.load(quaternionAt(b, at)), sum);
  }
  return sumOfLanes(sum);
}
