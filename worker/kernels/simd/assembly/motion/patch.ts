import { between, clampLanes, multiplySubtract, pairOf, truncated } from '../shared/lanes';
import { BORDER, Level } from '../shared/level';

// A patch is 8 × 8 pixels, so that a row is one vector. Only pixels that both patches know are compared.

/** The cost of a pair of patches that share too few known pixels. */
export const NO_EVIDENCE: f32 = 1e30;
const FEWEST_PIXELS: f32 = 10;
/** The share of a difference in brightness that is forgiven. */
const FLICKER: f32 = 0.9;
/** Scratch for one patch: eight rows. */
export const PATCH_BYTES = 128;
const FRACTION_BITS = 15;
const ONE = 1 << FRACTION_BITS;

/** The sum of each vector's lanes. Floats cannot overflow. */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = pairSums(f32x4.convert_i32x4_s(a), f32x4.convert_i32x4_s(b));
  return pairSums(first, pairSums(f32x4.convert_i32x4_s(c), f32x4.convert_i32x4_s(d)));
}

function pairSums(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** A place where a patch fits, in fixed point in the first two lanes, counted from the border's outer edge. */
function fixed(level: Level, x: f32, y: f32): v128 {
  const size = f32x4.convert_i32x4_s(v128.load64_zero(changetype<usize>(level), offsetof<Level>('width')));
  const place = f32x4.add(pairOf(x, y), f32x4.splat(BORDER as f32));
  const last = f32x4.add(size, f32x4.splat(2 * (BORDER as f32) - 11));
  return truncated(f32x4.mul(clampLanes(place, f32x4.splat(2), last), f32x4.splat(ONE as f32)));
}

function pixelAt(level: Level, x: i32, y: i32): usize {
  return level.at((x >> FRACTION_BITS) - BORDER, (y >> FRACTION_BITS) - BORDER);
}

/** The address of the patch whose corner is nearest to (x, y). */
export function nearestPatch(level: Level, x: f32, y: f32): usize {
  const place = fixed(level, x, y);
  return pixelAt(level, i32x4.extract_lane(place, 0) + ONE / 2, i32x4.extract_lane(place, 1) + ONE / 2);
}

/** Interpolates the patch whose corner is at (x, y) into `patch`, keeping the nearest pixel's unknown bit. */
export function samplePatch(level: Level, x: f32, y: f32, patch: usize): void {
  const place = fixed(level, x, y);
  const left = i32x4.extract_lane(place, 0);
  const top = i32x4.extract_lane(place, 1);
  const stride = level.stride as usize;
  let at = pixelAt(level, left, top);
  if (((left | top) & (ONE - 1)) === 0) {
    for (let row = patch; row < patch + PATCH_BYTES; row += 16, at += stride) v128.store(row, v128.load(at));
    return;
  }
  const across = i16x8.splat((left & (ONE - 1)) as i16);
  const down = i16x8.splat((top & (ONE - 1)) as i16);
  let closest = pixelAt(level, left + ONE / 2, top + ONE / 2);
  let upper = between(v128.load(at), v128.load(at, 2), across);
  for (let row = patch; row < patch + PATCH_BYTES; row += 16) {
    at += stride;
    const lower = between(v128.load(at), v128.load(at, 2), across);
    v128.store(row, v128.bitselect(v128.load(closest), between(upper, lower, down), i16x8.splat(1)));
    closest += stride;
    upper = lower;
  }
}

/** The sums of neighbouring lanes. */
function widened(lanes: v128): v128 {
  return i32x4.dot_i16x8_s(lanes, i16x8.splat(1));
}

/** All ones in the lanes that both rows know. */
function shared(a: v128, b: v128): v128 {
  return i16x8.sub(v128.and(v128.or(a, b), i16x8.splat(1)), i16x8.splat(1));
}

/** The mean squared difference of two sampled patches. */
export function mismatch(a: usize, b: usize): f32 {
  let known = i16x8.splat(0);
  let sums = i32x4.splat(0);
  let squares = i32x4.splat(0);
  for (let row: usize = 0; row < (PATCH_BYTES as usize); row += 16) {
    const both = shared(v128.load(a + row), v128.load(b + row));
    const difference = v128.and(i16x8.sub(v128.load(b + row), v128.load(a + row)), both);
    known = i16x8.sub(known, both);
    sums = i32x4.add(sums, widened(difference));
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(difference, difference));
  }
  const all = totals(widened(known), sums, squares, squares);
  const count = f32x4.extract_lane(all, 0);
  if (count < FEWEST_PIXELS) return NO_EVIDENCE;
  const sum = f32x4.extract_lane(all, 1);
  return (f32x4.extract_lane(all, 2) - (FLICKER * sum * sum) / count) / (count - FEWEST_PIXELS / 2);
}

/** How the mismatch of two patches changes as the second one moves: the terms of a Gauss–Newton step. */
@unmanaged
export class Slope {
  xx: f32 = 0;
  xy: f32 = 0;
  yy: f32 = 0;
  x: f32 = 0;
  y: f32 = 0;
  /** As from `mismatch`. */
  cost: f32 = 0;
}

/** Gradients come from `source`, the first patch's place in its level. */
export function measureSlope(a: usize, b: usize, source: usize, stride: u32, slope: Slope): void {
  const zero = i32x4.splat(0);
  let known = zero,
    sumD = zero,
    sumX = zero,
    sumY = zero;
  let dd = zero,
    xx = zero,
    xy = zero,
    yy = zero,
    xd = zero,
    yd = zero;
  for (let row: usize = 0; row < (PATCH_BYTES as usize); row += 16, source += stride) {
    const both = shared(v128.load(a + row), v128.load(b + row));
    const d = v128.and(i16x8.sub(v128.load(b + row), v128.load(a + row)), both);
    const x = v128.and(i16x8.shr_s(i16x8.sub(v128.load(source + 2), v128.load(source - 2)), 1), both);
    const y = v128.and(
      i16x8.shr_s(i16x8.sub(v128.load(source + stride), v128.load(source - stride)), 1),
      both,
    );
    known = i16x8.sub(known, both);
    sumD = i32x4.add(sumD, widened(d));
    sumX = i16x8.add(sumX, x);
    sumY = i16x8.add(sumY, y);
    dd = i32x4.add(dd, i32x4.dot_i16x8_s(d, d));
    xx = i32x4.add(xx, i32x4.dot_i16x8_s(x, x));
    xy = i32x4.add(xy, i32x4.dot_i16x8_s(x, y));
    yy = i32x4.add(yy, i32x4.dot_i16x8_s(y, y));
    xd = i32x4.add(xd, i32x4.dot_i16x8_s(x, d));
    yd = i32x4.add(yd, i32x4.dot_i16x8_s(y, d));
  }
  const sums = totals(widened(sumX), widened(sumY), sumD, widened(known));
  const count = f32x4.extract_lane(sums, 3);
  const forgiven = f32x4.mul(sums, f32x4.splat(FLICKER / (count > 1 ? count : 1)));
  const first = multiplySubtract(
    f32x4.shuffle(forgiven, forgiven, 0, 0, 1, 0),
    f32x4.shuffle(sums, sums, 0, 1, 1, 2),
    totals(xx, xy, yy, xd),
  );
  const second = multiplySubtract(
    f32x4.shuffle(forgiven, forgiven, 1, 2, 1, 2),
    f32x4.shuffle(sums, sums, 2, 2, 2, 2),
    totals(yd, dd, yd, dd),
  );
  v128.store(changetype<usize>(slope), first);
  slope.y = f32x4.extract_lane(second, 0);
  slope.cost =
    count < FEWEST_PIXELS ? NO_EVIDENCE : f32x4.extract_lane(second, 1) / (count - FEWEST_PIXELS / 2);
}
