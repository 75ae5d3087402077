/** a·b + c in each lane, fused where the processor can. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(a, b, c);
  return f32x4.add(f32x4.mul(a, b), c);
}

/** c − a·b in each lane. */
export function multiplySubtract(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_nmadd(a, b, c);
  return f32x4.sub(c, f32x4.mul(a, b));
}

export function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The address of the index-th float after `base`. */
export function floatAt(base: usize, index: i32): usize {
  return base + ((index as usize) << 2);
}

/** 16-bit lanes times fractions of 2¹⁵. The two must not both be −2¹⁵. */
export function scaledFixed(lanes: v128, fractions: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return v128.relaxed_q15mulr<i16>(lanes, fractions);
  return i16x8.q15mulr_sat_s(lanes, fractions);
}

/** Interpolates 16-bit lanes, by a `share` of 2¹⁵. */
export function between(from: v128, to: v128, share: v128): v128 {
  return i16x8.add(from, scaledFixed(i16x8.sub(to, from), share));
}

/** Floats in the range of integers, rounded towards zero. A scalar conversion is checked, and several times slower. */
export function truncated(lanes: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return i32x4.relaxed_trunc_f32x4_s(lanes);
  return i32x4.trunc_sat_f32x4_s(lanes);
}

/** NaN gives `low`. */
export function clampLanes(lanes: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(f32x4.pmax(low, lanes), high);
}

/** A place or a motion, in the first two lanes. */
export function pairOf(x: f32, y: f32): v128 {
  return f32x4.replace_lane(f32x4.splat(x), 1, y);
}

export function powerOfTwo(exponent: i32): v128 {
  return i32x4.splat((127 + exponent) << 23);
}

// The four rows of a transposed matrix. Their shuffles are shared, once inlined.
export function firstsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return i64x2.shuffle(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(c, d, 0, 4, 1, 5), 0, 2);
}

export function secondsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return i64x2.shuffle(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(c, d, 0, 4, 1, 5), 1, 3);
}

export function thirdsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return i64x2.shuffle(f32x4.shuffle(a, b, 2, 6, 3, 7), f32x4.shuffle(c, d, 2, 6, 3, 7), 0, 2);
}

export function fourthsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return i64x2.shuffle(f32x4.shuffle(a, b, 2, 6, 3, 7), f32x4.shuffle(c, d, 2, 6, 3, 7), 1, 3);
}
