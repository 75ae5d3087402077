/**
 * Slides a pattern over a window of places, `columns` (a multiple of 8) by `rows`, from the pixel at `corner`.
 * The pattern is up to 128 pairs of integers: a distance in pixels from the place, and the value expected there.
 * `costs` gets each place's sum of absolute differences, over 16, in 16 bits. Returns the least.
 */
export function match(
  corner: usize,
  stride: u32,
  columns: i32,
  rows: i32,
  pattern: usize,
  count: i32,
  costs: usize,
): i32 {
  const end = pattern + ((count as usize) << 3);
  let least = i16x8.splat(-1);
  for (let row = 0; row < rows; row++, corner += stride) {
    for (let at = corner; at < corner + ((columns as usize) << 1); at += 16, costs += 16) {
      let sum = i16x8.splat(0);
      for (let point = pattern; point < end; point += 8) {
        const seen = v128.load(at + ((load<i32>(point) << 1) as usize));
        sum = i16x8.add_sat_u(sum, i16x8.shr_u(i16x8.abs(i16x8.sub(seen, v128.load16_splat(point, 4))), 4));
      }
      v128.store(costs, sum);
      least = i16x8.min_u(least, sum);
    }
  }
  least = i16x8.min_u(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  least = i16x8.min_u(least, i32x4.shuffle(least, least, 1, 0, 3, 2));
  return min<i32>(i16x8.extract_lane_u(least, 0), i16x8.extract_lane_u(least, 1));
}
