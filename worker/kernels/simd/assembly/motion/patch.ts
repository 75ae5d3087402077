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

/** One patch less another: its sums, followed by each row's differences, and all ones where both know the pixel. */
@unmanaged
export class Residual {
  count: f32 = 0;
  sum: f32 = 0;
  squares: f32 = 0;
  /** Their mean square, with most of their mean forgiven. */
  cost: f32 = 0;

  get rows(): usize {
    return changetype<usize>(this) + 16;
  }
}

/** The sums of neighbouring lanes. */
function widened(lanes: v128): v128 {
  return i32x4.dot_i16x8_s(lanes, i16x8.splat(1));
}

/** Whether no pixel of a patch is known. */
export function isHidden(patch: usize, stride: usize): bool {
  if (!(load<u16>(patch) & 1)) return false;
  let all = i16x8.splat(1);
  for (let row = 0; row < 8; row++, patch += stride) all = v128.and(all, v128.load(patch));
  return i16x8.all_true(all);
}

/** Interpolates the patch whose corner is at (x, y), and takes `own` from it. A pixel is known if the nearest one is. */
export function compare(level: Level, x: f32, y: f32, own: usize, ownStride: usize, residual: Residual): f32 {
  const place = fixed(level, x, y);
  const left = i32x4.extract_lane(place, 0);
  const top = i32x4.extract_lane(place, 1);
  const stride = level.stride as usize;
  const across = i16x8.splat((left & (ONE - 1)) as i16);
  const down = i16x8.splat((top & (ONE - 1)) as i16);
  const ones = i16x8.splat(1);
  let at = pixelAt(level, left, top);
  const nearest = (top & (ONE / 2) ? stride : 0) + (left & (ONE / 2) ? 2 : 0);
  let upper = between(v128.load(at), v128.load(at, 2), across);
  let known = i16x8.splat(0);
  let sums = known;
  let squares = known;
  for (let row = residual.rows, end = row + 2 * PATCH_BYTES; row < end; row += 32, own += ownStride) {
    const pixels = v128.load(own);
    const both = i16x8.sub(v128.and(v128.or(pixels, v128.load(at + nearest)), ones), ones);
    at += stride;
    const lower = between(v128.load(at), v128.load(at, 2), across);
    const difference = v128.and(i16x8.sub(between(upper, lower, down), pixels), both);
    upper = lower;
    v128.store(row, difference);
    v128.store(row, both, 16);
    known = i16x8.sub(known, both);
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(difference, ones));
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(difference, difference));
  }
  const all = totals(widened(known), sums, squares, squares);
  const count = f32x4.extract_lane(all, 0);
  const sum = f32x4.extract_lane(all, 1);
  v128.store(changetype<usize>(residual), all);
  return (residual.cost =
    count < FEWEST_PIXELS
      ? NO_EVIDENCE
      : (f32x4.extract_lane(all, 2) * count - FLICKER * sum * sum) / (count * (count - FEWEST_PIXELS / 2)));
}

/** Interpolates the patch whose corner is at (x, y) into `patch`. `residual` gets the sums of its known pixels. */
export function samplePatch(level: Level, x: f32, y: f32, patch: usize, residual: Residual): void {
  v128.store(patch, i16x8.splat(0));
  compare(level, x, y, patch, 0, residual);
  for (let row = residual.rows, end = patch + PATCH_BYTES; patch < end; patch += 16, row += 32)
    v128.store(patch, v128.bitselect(v128.not(v128.load(row, 16)), v128.load(row), i16x8.splat(1)));
}

/** What a patch's known pixels would mismatch a flat one of their own brightness by, given their sums. */
export function contrastOf(sums: Residual): f32 {
  return abs(sums.squares - (sums.sum * sums.sum) / sums.count) / (sums.count - FEWEST_PIXELS / 2);
}

/**
 * How a residual's cost changes as the patch moves: the terms xx, xy, yy, x and y of a Gauss–Newton step, and then
 * the cost, each a vector after the last. With no evidence, only the cost is written. Gradients come from the patch at `source`.
 */
// prettier-ignore
export function measureSlope(residual: Residual, source: usize, stride: usize, terms: usize): void {
  store<f32>(terms, residual.cost, 80);
  if (residual.cost === NO_EVIDENCE) return;
  let sumX = i32x4.splat(0), sumY = sumX, xx = sumX, xy = sumX, yy = sumX, xd = sumX, yd = sumX;
  for (let row = residual.rows, end = row + 2 * PATCH_BYTES, above = source - stride; row < end; row += 32) {
    const both = v128.load(row, 16);
    const x = v128.and(i16x8.shr_s(i16x8.sub(v128.load(source, 2), v128.load(source - 2)), 1), both);
    const y = v128.and(i16x8.shr_s(i16x8.sub(v128.load(source + stride), v128.load(above)), 1), both);
    above = source;
    source += stride;
    sumX = i16x8.add(sumX, x);
    sumY = i16x8.add(sumY, y);
    xx = i32x4.add(xx, i32x4.dot_i16x8_s(x, x));
    xy = i32x4.add(xy, i32x4.dot_i16x8_s(x, y));
    yy = i32x4.add(yy, i32x4.dot_i16x8_s(y, y));
    xd = i32x4.add(xd, i32x4.dot_i16x8_s(x, v128.load(row)));
    yd = i32x4.add(yd, i32x4.dot_i16x8_s(y, v128.load(row)));
  }
  const sums = f32x4.replace_lane(totals(widened(sumX), widened(sumY), yd, yd), 2, residual.sum);
  const forgiven = f32x4.mul(sums, f32x4.splat(FLICKER / (residual.count + 1e-9)));
  const first = multiplySubtract(
    f32x4.shuffle(forgiven, forgiven, 0, 0, 1, 0), f32x4.shuffle(sums, sums, 0, 1, 1, 2), totals(xx, xy, yy, xd),
  );
  v128.store32_lane(terms, first, 0);
  v128.store32_lane(terms, first, 1, 16);
  v128.store32_lane(terms, first, 2, 32);
  v128.store32_lane(terms, first, 3, 48);
  store<f32>(terms, f32x4.extract_lane(sums, 3) - f32x4.extract_lane(forgiven, 1) * residual.sum, 64);
}
