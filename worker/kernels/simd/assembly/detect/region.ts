import { floatAt, multiplyAdd } from '../shared/lanes';
import { SPIKE, UNIT } from './features';
import { measureProminence } from './prominence';
import { DAMAGED_IF_MANY } from './segment';
import { byteOf, logOddsOf, Segment, Segmentation } from './segmentation';

/**
 * The pixels of a segment that are likely enough to be repaired. Two floats for each feature follow its 64 bytes: all
 * their means, and then those of their sizes. In those and in the moments, the core counts, and not the margin.
 */
@unmanaged
export class Measures {
  count: i32 = 0;
  left: i32 = 0;
  top: i32 = 0;
  right: i32 = 0;
  bottom: i32 = 0;
  /** Log-odds: the highest of damage and its mean, and the mean of a scratch. */
  peak: f32 = 0;
  mean: f32 = 0;
  scratch: f32 = 0;
  /** From 0 to 1: how much of its outline the segment shares with surer ones. */
  attachment: f32 = 0;
  prominence: f32 = 0;
  /** The mean of the larger spike in colour. */
  tint: f32 = 0;
  /** Central second moments. */
  xx: f32 = 0;
  xy: f32 = 0;
  yy: f32 = 0;
}

const RECORD_BYTES = 64;
const FEATURES = 32;
/** Pixels above these log-odds are repaired, unless a segment has so many. */
const DAMAGED: f32 = -0.5;
const MANY = 300;
/** A doubtful region keeps the pixels that come this near to its best, and a faint one a few more. */
const NEAR_PEAK: f32 = 1;
const FEWEST_PIXELS = 3;
/** A region that the network hardly suspects is kept only if it is a mote, and prominent. */
const SUSPECTED: f32 = -1.5;
const LARGEST_MOTE = 150;

/** Lists the likely pixels as indices, and notes their number, their bounds and their log-odds of damage. */
function listLikely(all: Segmentation, segment: Segment, pixels: usize, measures: Measures): void {
  let highest = 0;
  for (let place = segment.first; place !== 0; place = all.next(place))
    highest = max(highest, all.byteAt(place));
  const peak = (measures.peak = logOddsOf(highest as f32));
  const near: f32 = peak > SUSPECTED ? NEAR_PEAK : 1.5 * NEAR_PEAK;
  const least = byteOf(min(segment.size > MANY ? DAMAGED_IF_MANY : DAMAGED, peak - near));
  let sum = 0;
  measures.left = measures.top = i32.MAX_VALUE;
  measures.count = measures.right = measures.bottom = 0;
  for (let place = segment.first; place !== 0; place = all.next(place)) {
    if (all.byteAt(place) <= least) continue;
    const x = all.columnOf(place);
    const y = all.rowOf(place);
    store<i32>(floatAt(pixels, measures.count++), y * all.features.width + x);
    measures.left = min(measures.left, x);
    measures.top = min(measures.top, y);
    measures.right = max(measures.right, x + 1);
    measures.bottom = max(measures.bottom, y + 1);
    sum += all.byteAt(place);
  }
  measures.mean = logOddsOf((sum as f32) / (measures.count as f32));
}

function sizeAt(feature: usize): i32 {
  return abs(load<i8>(feature) as i32);
}

// prettier-ignore
function average(all: Segmentation, pixels: usize, measures: Measures): void {
  const means = changetype<usize>(measures) + RECORD_BYTES, width = all.features.width;
  memory.fill(means, 0, 8 * FEATURES);
  let scratch = 0, total = 0.0, tint = 0.0, sumX = 0.0, sumY = 0.0, sumXX = 0.0, sumXY = 0.0, sumYY = 0.0;
  for (let i = 0; i < measures.count; i++) {
    const row = load<i32>(floatAt(pixels, i)) / width, column = load<i32>(floatAt(pixels, i)) - row * width;
    const own = all.features.at(column, row);
    const luma = sizeAt(own + SPIKE), chroma = max(sizeAt(own + SPIKE + 1), sizeAt(own + SPIKE + 2));
    const weight = (luma * luma + chroma * chroma + 1) as f64, weights = f32x4.splat(weight as f32);
    for (let feature = 0; feature < FEATURES; feature += 4) {
      const values = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(v128.load8x8_s(own + feature))), to = floatAt(means, feature);
      v128.store(to, multiplyAdd(values, weights, v128.load(to)));
      v128.store(to, multiplyAdd(f32x4.abs(values), weights, v128.load(to, 4 * FEATURES)), 4 * FEATURES);
    }
    const x = (column - measures.left) as f64, y = (row - measures.top) as f64;
    scratch += load<u8>(all.odds.at(column, row), 1);
    total += weight; tint += weight * (chroma as f64);
    sumX += weight * x; sumY += weight * y;
    sumXX += weight * x * x; sumXY += weight * x * y; sumYY += weight * y * y;
  }
  const share = (1 / total) as f32 / UNIT;
  for (let at = means; at < means + 8 * FEATURES; at += 16) v128.store(at, f32x4.mul(v128.load(at), f32x4.splat(share)));
  measures.scratch = logOddsOf((scratch as f32) / (measures.count as f32));
  measures.tint = (tint as f32) * share;
  measures.xx = ((sumXX - (sumX * sumX) / total) / total) as f32;
  measures.xy = ((sumXY - (sumX * sumY) / total) / total) as f32;
  measures.yy = ((sumYY - (sumY * sumY) / total) / total) as f32;
}

/** Measures a segment, and lists its likely pixels in no order. Returns false if it is too small, or too faint and no more than `prominent`. */
// prettier-ignore
export function measureSegment(all: Segmentation, index: i32, prominent: f32, pixels: usize, measures: Measures): bool {
  const segment = all.segment(index);
  if (segment.size === 0) return false;
  listLikely(all, segment, pixels, measures);
  if (measures.count < FEWEST_PIXELS) return false;
  measures.prominence = measures.count > LARGEST_MOTE
    ? 0
    : measureProminence(all.features, pixels, measures.count, measures.left, measures.top, measures.right, measures.bottom);
  if (measures.peak <= SUSPECTED && measures.prominence <= prominent) return false;
  measures.attachment = min<f32>(1, (segment.touching as f32) / sqrt((segment.size << 4) as f32));
  average(all, pixels, measures);
  return true;
}
