import { Image, lastLane, scaled } from '../picture/image';
import { Flow } from '../shared/flow';
import { multiplyAdd } from '../shared/lanes';
import { rangeAt } from './ranges';

/** A picture, and four references laid over it. All of these images have one box, with a margin of two pixels. */
@unmanaged
export class Comparison {
  target: Image = changetype<Image>(0);
  previous: Image = changetype<Image>(0);
  next: Image = changetype<Image>(0);
  earlier: Image = changetype<Image>(0);
  later: Image = changetype<Image>(0);
  /** From `measureRidges`. */
  upright: Image = changetype<Image>(0);
  level: Image = changetype<Image>(0);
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

const MARGIN = 2;

/** Close to a signed square root, so that one range holds both faint and glaring differences. */
function compressed(values: v128): v128 {
  return f32x4.div(scaled(values, 2), f32x4.sqrt(f32x4.add(f32x4.abs(values), f32x4.splat(0.01))));
}

/** Stores eight features as signed bytes, in which 64 is 1. Adding 1.5 × 2²³ rounds a float into its low bits. */
function storeEight(at: usize, low: v128, high: v128): void {
  const magic = f32x4.splat(12582912);
  const words = i16x8.narrow_i32x4_s(
    i32x4.sub(multiplyAdd(low, f32x4.splat(64), magic), magic),
    i32x4.sub(multiplyAdd(high, f32x4.splat(64), magic), magic),
  );
  v128.store64_lane(at, i8x16.narrow_i16x8_s(words, words), 0);
}

function knownOr(pixel: v128, other: v128): v128 {
  return lastLane(pixel) > 0.5 ? pixel : other;
}

function highestAround(at: usize, stride: usize): v128 {
  const across = f32x4.pmax(v128.load(at - 16), v128.load(at + 16));
  return f32x4.pmax(across, f32x4.pmax(v128.load(at - stride), v128.load(at + stride)));
}

function lowestAround(at: usize, stride: usize): v128 {
  const across = f32x4.pmin(v128.load(at - 16), v128.load(at + 16));
  return f32x4.pmin(across, f32x4.pmin(v128.load(at - stride), v128.load(at + stride)));
}

function beyond(pixel: v128, low: v128, high: v128): v128 {
  return f32x4.sub(pixel, f32x4.pmin(f32x4.pmax(pixel, low), high));
}

function lengthOf(vector: v128): f32 {
  return abs(f32x4.extract_lane(vector, 0)) + abs(f32x4.extract_lane(vector, 1));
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
export function describe(comparison: Comparison, features: usize, across: u32, stride: u32): void {
  const target = comparison.target;
  const down = target.stride;
  const previous = comparison.previous.pixels;
  const next = comparison.next.pixels;
  // Differences of colour are smaller than those of luma.
  const lanes = f32x4(1, 2, 2, 1);
  const tint = f32x4(0, comparison.blue, comparison.red, 0);
  for (let y = MARGIN; y < target.height - MARGIN; y++, features += stride) {
    let motion = f32x4.splat(0);
    let at = target.offset(MARGIN, y);
    for (
      let x = 0, to = features, width = target.width - 2 * MARGIN;
      x < width;
      x++, at += 16, to += across
    ) {
      if ((x & 7) === 0) motion = motionAt(comparison, x + 4, y - MARGIN);
      const own = target.pixels + at;
      const pixel = v128.load(own);
      const around = f32x4.add(
        f32x4.add(v128.load(own - 32), v128.load(own + 32)),
        f32x4.add(v128.load(own - 2 * down), v128.load(own + 2 * down)),
      );
      const detail = compressed(f32x4.mul(multiplyAdd(around, f32x4.splat(-0.25), pixel), lanes));

      const before = knownOr(
        v128.load(previous + at),
        knownOr(v128.load(comparison.later.pixels + at), v128.load(next + at)),
      );
      const after = knownOr(v128.load(next + at), knownOr(v128.load(comparison.earlier.pixels + at), before));
      const earlier = knownOr(v128.load(comparison.earlier.pixels + at), before);
      const later = knownOr(v128.load(comparison.later.pixels + at), after);
      const lumas = f32x4.shuffle(
        f32x4.shuffle(before, after, 0, 4, 0, 4),
        f32x4.shuffle(earlier, later, 0, 4, 0, 4),
        0,
        1,
        4,
        5,
      );
      storeEight(
        to,
        f32x4.replace_lane(detail, 3, 2 * f32x4.extract_lane(pixel, 0) - 1),
        compressed(f32x4.sub(f32x4.shuffle(pixel, pixel, 0, 0, 0, 0), lumas)),
      );

      const high = f32x4.pmax(before, after);
      const low = f32x4.pmin(before, after);
      // In luma, the references may be half a pixel out of place.
      const highest = f32x4.pmax(
        high,
        f32x4.pmax(highestAround(previous + at, down), highestAround(next + at, down)),
      );
      const lowest = f32x4.pmin(
        low,
        f32x4.pmin(lowestAround(previous + at, down), lowestAround(next + at, down)),
      );
      const slack = f32x4(0.5, 0, 0, 0);
      const spike = beyond(
        pixel,
        multiplyAdd(f32x4.sub(lowest, low), slack, low),
        multiplyAdd(f32x4.sub(highest, high), slack, high),
      );
      const range = f32x4.sub(high, low);
      const discord = f32x4.extract_lane(range, 1) + f32x4.extract_lane(range, 2);
      storeEight(
        to + 8,
        compressed(f32x4.mul(f32x4.replace_lane(spike, 3, discord), lanes)),
        compressed(scaled(v128.load(comparison.upright.pixels + at), 6)),
      );

      const level = compressed(scaled(v128.load(comparison.level.pixels + at), 6));
      const shown = lastLane(v128.load(previous + at)) * lastLane(v128.load(next + at));
      storeEight(
        to + 16,
        f32x4.shuffle(level, motion, 2, 1, 4, 5),
        f32x4(
          f32x4.extract_lane(motion, 2),
          comparison.noise,
          comparison.scan,
          shown > 0.25 ? comparison.missing : 1,
        ),
      );

      const near = rangeAt(comparison.ranges, target, x + MARGIN, y);
      const farSpike = compressed(
        f32x4.mul(beyond(pixel, f32x4.pmin(earlier, later), f32x4.pmax(earlier, later)), lanes),
      );
      const novelty = compressed(f32x4.mul(beyond(pixel, v128.load(near), v128.load(near, 16)), lanes));
      const colour = f32x4.pmin(
        f32x4.pmax(scaled(f32x4.sub(pixel, tint), 6), f32x4.splat(-1)),
        f32x4.splat(1),
      );
      storeEight(
        to + 24,
        f32x4.shuffle(farSpike, colour, 0, 1, 2, 5),
        f32x4.shuffle(novelty, colour, 0, 1, 2, 6),
      );
    }
  }
}
