import { sumOfLanes } from '../shared/lanes';
import { Level } from '../shared/level';

/** Writes two floats: the mean and the largest absolute difference between two levels of one size. */
export function measureDifference(first: Level, second: Level, result: usize): void {
  const width = first.width;
  let sum = 0.0;
  let peak = i16x8.splat(0);
  for (let y = 0; y < first.height; y++) {
    let sums = i32x4.splat(0);
    for (let x = 0, a = first.at(0, y), b = second.at(0, y); x < width; x += 8, a += 16, b += 16) {
      const inside = i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat((width - x) as i16));
      const difference = v128.and(i16x8.abs(i16x8.sub(v128.load(a), v128.load(b))), inside);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(difference));
      peak = i16x8.max_s(peak, difference);
    }
    sum += sumOfLanes(f32x4.convert_i32x4_s(sums));
  }
  peak = i16x8.max_s(peak, i32x4.shuffle(peak, peak, 2, 3, 0, 1));
  peak = i16x8.max_s(peak, i32x4.shuffle(peak, peak, 1, 0, 3, 2));
  store<f32>(result, (sum / (width * first.height)) as f32);
  store<f32>(result, max<i32>(i16x8.extract_lane_s(peak, 0), i16x8.extract_lane_s(peak, 1)) as f32, 4);
}
