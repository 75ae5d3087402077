import { Packed } from './images';

function accumulate(sums: v128, own: v128, seen: v128): v128 {
  return i16x8.add_sat_u(sums, i16x8.shr_u(i16x8.abs(i16x8.sub_sat_s(seen, own)), 6));
}

/** Of the first of two shifts. */
function costOf(sums: v128): i32 {
  const totals = i32x4.dot_i16x8_s(sums, i16x8(1, 2, 2, 0, 0, 0, 0, 0));
  return i32x4.extract_lane(totals, 0) + i32x4.extract_lane(totals, 1);
}

function lesserOf(sums: v128): i32 {
  return min(costOf(sums), costOf(i64x2.shuffle(sums, sums, 1, 1)));
}

/**
 * Block matching on scattered pixels: the least sum of absolute differences, in three channels, between `count`
 * pixels of `target` (pairs of integers, 128 at most) and those of `other` within `radius` of (dx, dy) from them.
 * It is given for each pixel, where 1 is white. The images have one size and border.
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
  const border = other.border;
  const right = other.width + border - 8;
  const bottom = other.height + border - 1;
  const stride = other.stride;
  const ownOrigin = target.at(0, 0);
  const origin = other.at(0, 0);
  let least = i32.MAX_VALUE;
  for (let down = dy - radius; down <= dy + radius; down++) {
    // Eight shifts at once.
    for (let across = dx - radius; across <= dx + radius; across += 8) {
      let a = i16x8.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let pixel = pixels; pixel < end; pixel += 8) {
        const x = load<i32>(pixel);
        const y = load<i32>(pixel, 4);
        const own = v128.load64_splat(ownOrigin + y * stride + (x << 3));
        const at =
          origin + min(max(y + down, -border), bottom) * stride + (min(max(x + across, -border), right) << 3);
        a = accumulate(a, own, v128.load(at));
        b = accumulate(b, own, v128.load(at, 16));
        c = accumulate(c, own, v128.load(at, 32));
        d = accumulate(d, own, v128.load(at, 48));
      }
      const left = dx + radius - across;
      least = min(least, radius > 0 ? lesserOf(a) : costOf(a));
      if (left >= 2) least = min(least, lesserOf(b));
      if (left >= 4) least = min(least, lesserOf(c));
      if (left >= 6) least = min(least, lesserOf(d));
    }
  }
  return (least as f32) / (256 * (count as f32));
}
