import { Packed } from './images';

/**
 * Block matching on scattered pixels: the least sum of absolute differences, in three channels, between `count`
 * pixels of `target` (pairs of integers, 128 at most) and those of `other` within `radius` of (dx, dy) from them.
 * It is given for each pixel, where 1 is white.
 */
export function matchPixels(
  target: Packed,
  other: Packed,
  pixels: usize,
  count: i32,
  dx: i32,
  dy: i32,
  radius: i32,
): f32 {
  const end = pixels + ((count as usize) << 3);
  const right = other.width + other.border - 2;
  const bottom = other.height + other.border - 1;
  let least = i32.MAX_VALUE;
  for (let down = dy - radius; down <= dy + radius; down++) {
    // Two shifts at once.
    for (let across = dx - radius; across <= dx + radius; across += 2) {
      let sums = i16x8.splat(0);
      for (let pixel = pixels; pixel < end; pixel += 8) {
        const x = load<i32>(pixel);
        const y = load<i32>(pixel, 4);
        const seen = v128.load(
          other.at(min(max(x + across, -other.border), right), min(max(y + down, -other.border), bottom)),
        );
        sums = i16x8.add_sat_u(
          sums,
          i16x8.shr_u(i16x8.abs(i16x8.sub_sat_s(seen, v128.load64_splat(target.at(x, y)))), 6),
        );
      }
      const totals = i32x4.dot_i16x8_s(sums, i16x8(1, 2, 2, 0, 1, 2, 2, 0));
      least = min(least, i32x4.extract_lane(totals, 0) + i32x4.extract_lane(totals, 1));
      if (radius > 0) least = min(least, i32x4.extract_lane(totals, 2) + i32x4.extract_lane(totals, 3));
    }
  }
  return (least as f32) / (256 * (count as f32));
}
