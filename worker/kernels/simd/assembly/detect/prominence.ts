// Old film is full of motes that are too faint for the network to be sure of. Where all the references predict the
// picture closely, the plain test is enough.
import { multiplyAdd, sumOfLanes } from '../shared/lanes';
import { FeatureImage } from './features';

/** The error is measured between these distances from a region's box, at about so many pixels. */
const INNER = 1;
const OUTER = 7;
const SAMPLES: f32 = 200;
/** An error that no eye sees, where 1 is white. */
const UNSEEN: f32 = 1.5 / 255;

/** A pixel's luma less that of each reference. This undoes `compressed`. */
function differencesAt(features: FeatureImage, x: i32, y: i32): v128 {
  const bytes = v128.load8x8_s(features.at(x, y));
  const values = f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(bytes)), f32x4.splat(1.0 / 128));
  const root = f32x4.sqrt(multiplyAdd(values, values, f32x4.splat(0.04)));
  return f32x4.mul(f32x4.mul(values, f32x4.splat(0.5)), f32x4.add(f32x4.abs(values), root));
}

function lowest(lanes: v128): v128 {
  const pairs = f32x4.pmin(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.pmin(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2));
}

function secondHighest(lanes: v128): f32 {
  const swapped = f32x4.shuffle(lanes, lanes, 2, 3, 0, 1);
  const high = f32x4.pmax(lanes, swapped);
  const low = f32x4.pmin(lanes, swapped);
  const ofHigh = min(f32x4.extract_lane(high, 0), f32x4.extract_lane(high, 1));
  return max(ofHigh, max(f32x4.extract_lane(low, 0), f32x4.extract_lane(low, 1)));
}

/**
 * How far the four strongest of some pixels stand out from all the references, in units of the references' error
 * around them. `pixels` has `count` indices, which the four edges bound.
 */
export function measureProminence(
  features: FeatureImage,
  pixels: usize,
  count: i32,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
): f32 {
  const width = features.width;
  const end = pixels + ((count as usize) << 2);
  const firstX = max(0, left - OUTER);
  const firstY = max(0, top - OUTER);
  const endX = min(width, right + OUTER);
  const endY = min(features.height, bottom + OUTER);
  const step = ceil(sqrt((((endX - firstX) * (endY - firstY)) as f32) / SAMPLES)) as i32;
  let samples: f32 = 0;
  let sums = f32x4.splat(0);
  let squares = sums;
  for (let y = firstY; y < endY; y += step) {
    const isBeside = y >= top - INNER && y < bottom + INNER;
    for (let x = firstX; x < endX; x += step) {
      if (isBeside && x >= left - INNER && x < right + INNER) continue;
      const differences = differencesAt(features, x, y);
      sums = f32x4.add(sums, differences);
      squares = multiplyAdd(differences, differences, squares);
      samples++;
    }
  }
  if (samples === 0) return 0;
  const bias = f32x4.div(sums, f32x4.splat(samples));
  const variances = f32x4.sub(f32x4.div(squares, f32x4.splat(samples)), f32x4.mul(bias, bias));

  // In falling order.
  let strongest = f32x4.splat(0);
  for (let at = pixels; at < end; at += 4) {
    const own = f32x4.sub(differencesAt(features, load<i32>(at) % width, load<i32>(at) / width), bias);
    const spike = f32x4.pmax(lowest(own), lowest(f32x4.neg(own)));
    const above = f32x4.shuffle(spike, strongest, 0, 4, 5, 6);
    strongest = f32x4.pmax(strongest, f32x4.pmin(spike, above));
  }
  return sumOfLanes(strongest) / (min(4, count) as f32) / sqrt(secondHighest(variances) + UNSEEN * UNSEEN);
}
