// A vector holds two pixels of 16-bit lanes.
import { Flow, lengthOf } from '../shared/flow';
import { multiplyAdd, multiplySubtract, scaledFixed } from '../shared/lanes';
import { MARGIN, ONE, Packed, twice } from './images';
import { rangeAt } from './ranges';

/** A picture, and four references laid over it. All of these images have one size and border. */
@unmanaged
export class Comparison {
  target: Packed = changetype<Packed>(0);
  previous: Packed = changetype<Packed>(0);
  next: Packed = changetype<Packed>(0);
  earlier: Packed = changetype<Packed>(0);
  later: Packed = changetype<Packed>(0);
  /** From `measureRidges`. */
  upright: Packed = changetype<Packed>(0);
  level: Packed = changetype<Packed>(0);
  /** From `measureRanges`. */
  ranges: usize = 0;
  /** To `previous` and `next`, in the images' pixels. */
  backward: Flow = changetype<Flow>(0);
  forward: Flow = changetype<Flow>(0);
  /** A byte for each of their nodes: how many of the two passed the forward–backward check. */
  confidence: usize = 0;
  /** The picture's mean colour, which a tint or a faded layer must not make strange. */
  blue: f32 = 0;
  red: f32 = 0;
  /** These three are passed on as they are. */
  noise: f32 = 0;
  scan: f32 = 0;
  missing: f32 = 0;
}

/** What `describe` wrote, for a picture of this size. Distances are in bytes. */
@unmanaged
export class FeatureImage {
  origin: usize = 0;
  across: i32 = 0;
  down: i32 = 0;
  width: i32 = 0;
  height: i32 = 0;

  at(x: i32, y: i32): usize {
    return this.origin + ((y * this.down + x * this.across) as usize);
  }
}

/** The places of a pixel's spike in three channels, and of its luma's spike beyond all that is near. */
export const SPIKE = 8;
export const WIDE_SPIKE = 28;
/** A feature of 1. */
export const UNIT: f32 = 64;

/** Of four 32-bit lanes, in their low halves. */
function compressedFour(integers: v128): v128 {
  // The inverse root is Kadlec's, from a float's bits and one tuned Newton step, whose factor is in the argument.
  const values = f32x4.convert_i32x4_s(integers);
  const square = multiplyAdd(f32x4.abs(values), f32x4.splat(2.017966), f32x4.splat(2.017966 * 0.01 * ONE));
  const root = i32x4.sub(i32x4.splat(0x5f1ffff9), i32x4.shr_u(square, 1));
  const step = multiplySubtract(f32x4.mul(square, root), root, f32x4.splat(2.38924456));
  // Adding 1.5 × 2²³ rounds a float into its low bits.
  return multiplyAdd(f32x4.mul(values, root), step, f32x4.splat(12582912));
}

/**
 * Features of 2x / √(|x| + 0.01), close to a signed square root, so that one range holds both faint and glaring
 * differences. The two middle lanes are first multiplied by `gain`: differences of colour are smaller than of luma.
 */
function compressed(pixels: v128, gain: i16 = 1): v128 {
  const even = compressedFour(
    i32x4.dot_i16x8_s(pixels, gain > 1 ? i16x8(1, 0, 2, 0, 1, 0, 2, 0) : i32x4.splat(1)),
  );
  const odd = compressedFour(
    gain > 1 ? i32x4.dot_i16x8_s(pixels, i16x8(0, 2, 0, 1, 0, 2, 0, 1)) : i32x4.shr_s(pixels, 16),
  );
  return withOdd(even, i32x4.shl(odd, 16));
}

function withOdd(pixels: v128, other: v128): v128 {
  return i16x8.shuffle(pixels, other, 0, 9, 2, 11, 4, 13, 6, 15);
}

function withBackHalf(pixels: v128, other: v128): v128 {
  return i16x8.shuffle(pixels, other, 0, 1, 10, 11, 4, 5, 14, 15);
}

function withLast(pixels: v128, other: v128): v128 {
  return i16x8.shuffle(pixels, other, 0, 1, 2, 11, 4, 5, 6, 15);
}

/** Stores sixteen features of each of two pixels, as signed bytes. */
function storeSixteen(at: usize, across: usize, a: v128, b: v128, c: v128, d: v128): void {
  const front = i8x16.narrow_i16x8_s(a, b);
  const back = i8x16.narrow_i16x8_s(c, d);
  v128.store(at, i32x4.shuffle(front, back, 0, 2, 4, 6));
  v128.store(at + across, i32x4.shuffle(front, back, 1, 3, 5, 7));
}

function isKnown(pixels: v128): v128 {
  return i64x2.gt_s(pixels, i16x8(-1, -1, -1, 8192, -1, -1, -1, 8192));
}

function knownOr(pixels: v128, other: v128): v128 {
  return v128.bitselect(pixels, other, isKnown(pixels));
}

function highestAround(at: usize, stride: usize): v128 {
  const across = i16x8.max_s(v128.load(at - 8), v128.load(at, 8));
  return i16x8.max_s(across, i16x8.max_s(v128.load(at - stride), v128.load(at + stride)));
}

function lowestAround(at: usize, stride: usize): v128 {
  const across = i16x8.min_s(v128.load(at - 8), v128.load(at, 8));
  return i16x8.min_s(across, i16x8.min_s(v128.load(at - stride), v128.load(at + stride)));
}

/** The pixels at `at`, less the mean of the four that lie two away. */
function detailAt(at: usize, stride: usize): v128 {
  const own = v128.load(at);
  const across = i16x8.add_sat_s(i16x8.sub(own, v128.load(at - 16)), i16x8.sub(own, v128.load(at, 16)));
  const down = i16x8.add_sat_s(
    i16x8.sub(own, v128.load(at - 2 * stride)),
    i16x8.sub(own, v128.load(at + 2 * stride)),
  );
  return i16x8.add(scaledFixed(across, i16x8.splat(8192)), scaledFixed(down, i16x8.splat(8192)));
}

function beyond(pixels: v128, low: v128, high: v128): v128 {
  return i16x8.sub_sat_s(pixels, i16x8.min_s(i16x8.max_s(pixels, low), high));
}

/** Half of the way to `other` in luma: the references may be half a pixel out of place. */
function slackened(pixels: v128, other: v128): v128 {
  return i16x8.add(pixels, scaledFixed(i16x8.sub_sat_s(other, pixels), i64x2.splat(16384)));
}

/** The flows' speed, their disagreement and their confidence. */
function motionAt(comparison: Comparison, x: i32, y: i32): v128 {
  const flow = comparison.forward;
  const column = min(x >> (flow.level + 2), flow.columns - 1);
  const row = min(y >> (flow.level + 2), flow.rows - 1);
  const forward = flow.sample(x as f32, y as f32);
  const backward = comparison.backward.sample(x as f32, y as f32);
  return f32x4(
    sqrt(lengthOf(forward) + lengthOf(backward)) / 5,
    sqrt(lengthOf(f32x4.add(forward, backward))) / 3,
    (2 - (load<u8>(comparison.confidence + ((row * flow.columns + column) as usize)) as f32)) / 2,
    0,
  );
}

/**
 * Writes 32 signed bytes for each pixel inside the margin, `across` from one to the next and `stride` from row to row:
 * its detail in three channels, and its luma; its luma less each reference's; its spike (Kokaram's SDIp) in three
 * channels, and how the references' colours differ; four upright ridges; two level ones, the motion's speed and
 * its change; the motion's doubt, the noise, the scan, and how much of the references is missing;
 * its spike beyond the farther references, and its blue; its spike beyond all that is near it in the nearer ones, and its red.
 */
// prettier-ignore
export function describe(comparison: Comparison, features: usize, across: u32, stride: u32): void {
  const target = comparison.target, down = target.stride, pixels = target.pixels;
  const previous = comparison.previous.pixels - pixels, next = comparison.next.pixels - pixels;
  const farBefore = comparison.earlier.pixels - pixels, farAfter = comparison.later.pixels - pixels;
  const upright = comparison.upright.pixels - pixels, level = comparison.level.pixels - pixels;
  const tint = twice(f32x4.mul(f32x4(0, comparison.blue, comparison.red, 0), f32x4.splat(ONE)));
  const passed = twice(f32x4.mul(f32x4(0, comparison.noise, comparison.scan, comparison.missing), f32x4.splat(UNIT)));
  const unit = i16x8.splat(UNIT as i16), width = target.columns - 2 * MARGIN;
  for (let y = 0; y < target.rows - 2 * MARGIN; y++, features += stride) {
    const ranges = rangeAt(comparison.ranges, target, 0, y + MARGIN);
    let motion = unit;
    for (let x = 0, at = target.at(0, y), to = features; x < width; x += 2, at += 16, to += 2 * across) {
      if ((x & 7) === 0) motion = twice(f32x4.mul(inline.always(motionAt(comparison, x + 4, y)), f32x4.splat(UNIT)));
      const own = v128.load(at), luma = i16x8.shuffle(own, own, 0, 0, 0, 0, 4, 4, 4, 4);
      let before = v128.load(at + previous), after = v128.load(at + next);
      let earlier = v128.load(at + farBefore), later = v128.load(at + farAfter);
      let rest = i16x8.shuffle(passed, i64x2.shr_u(motion, 32), 8, 1, 2, 3, 12, 5, 6, 7);
      if (!i64x2.all_true(isKnown(i16x8.min_s(i16x8.min_s(before, after), i16x8.min_s(earlier, later))))) {
        const isShown = i16x8.gt_s(scaledFixed(before, after), i16x8.splat(2048));
        rest = withLast(rest, v128.bitselect(rest, unit, isShown));
        before = knownOr(before, knownOr(later, after));
        after = knownOr(after, knownOr(earlier, before));
        earlier = knownOr(earlier, before);
        later = knownOr(later, after);
      }

      const lumas = withBackHalf(withOdd(before, i32x4.shl(after, 16)), i64x2.shl(withOdd(earlier, i32x4.shl(later, 16)), 32));
      const high = i16x8.max_s(before, after), low = i16x8.min_s(before, after), range = i16x8.sub_sat_s(high, low);
      const highest = i16x8.max_s(high, i16x8.max_s(highestAround(at + previous, down), highestAround(at + next, down)));
      const lowest = i16x8.min_s(low, i16x8.min_s(lowestAround(at + previous, down), lowestAround(at + next, down)));
      const discord = i16x8.add_sat_s(i64x2.shl(range, 32), i64x2.shl(range, 16));
      storeSixteen(
        to, across,
        withLast(compressed(detailAt(at, down), 2), i16x8.sub(scaledFixed(luma, i16x8.splat(256)), unit)),
        compressed(i16x8.sub_sat_s(luma, lumas)),
        compressed(withLast(beyond(own, slackened(low, lowest), slackened(high, highest)), discord), 2),
        compressed(v128.load(at + upright)),
      );

      const near = ranges + (((x + MARGIN) >> 2) << 4), ridges = v128.load(at + level);
      const novelty = beyond(own, v128.not(v128.load64_splat(near)), v128.load64_splat(near, 8));
      const colour = i16x8.min_s(i16x8.max_s(scaledFixed(i16x8.sub(own, tint), i16x8.splat(768)), i16x8.neg(unit)), unit);
      // The two level ridges are compressed in the lanes that the colours will take.
      const far = compressed(withLast(beyond(own, i16x8.min_s(earlier, later), i16x8.max_s(earlier, later)), i64x2.shl(ridges, 16)), 2);
      const wide = compressed(withLast(novelty, i64x2.shl(ridges, 32)), 2);
      storeSixteen(
        to + 16, across,
        withBackHalf(withOdd(i64x2.shr_u(far, 48), i64x2.shr_u(wide, 32)), i64x2.shl(motion, 32)),
        rest,
        withLast(far, i64x2.shl(colour, 32)),
        withLast(wide, i64x2.shl(colour, 16)),
      );
    }
  }
}
