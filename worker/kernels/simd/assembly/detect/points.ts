import { Level } from '../shared/level';

/**
 * Lists the pixels that are brighter, or darker, than the whole square two pixels away: by more than `threshold`,
 * and by more than half of that square's own range. Each is its index in reading order. Returns their number.
 */
export function findPoints(level: Level, threshold: i32, points: usize, capacity: i32): i32 {
  const stride = level.stride;
  const least = i16x8.splat(threshold as i16);
  let count = 0;
  for (let y = 0; y < level.height; y++) {
    let at = level.at(0, y);
    for (let x = 0, width = level.width; x < width; x += 8, at += 16) {
      const pixel = v128.load(at);
      let high = i16x8.max_s(v128.load(at - 4), v128.load(at + 4));
      let low = i16x8.min_s(v128.load(at - 4), v128.load(at + 4));
      if (!v128.any_true(i16x8.gt_s(beyond(pixel, low, high), least))) continue;
      for (let step = -2; step <= 2; step++) {
        for (let side = -2; side <= 2; side += 4) {
          const inRow = v128.load(at + ((side * stride + 2 * step) as usize));
          const inColumn = v128.load(at + ((step * stride + 2 * side) as usize));
          high = i16x8.max_s(high, i16x8.max_s(inRow, inColumn));
          low = i16x8.min_s(low, i16x8.min_s(inRow, inColumn));
        }
      }
      const needed = i16x8.max_s(least, i16x8.shr_s(i16x8.sub(high, low), 1));
      for (
        let lanes = i16x8.bitmask(i16x8.gt_s(beyond(pixel, low, high), needed));
        lanes;
        lanes &= lanes - 1
      ) {
        const column = x + ctz(lanes);
        if (column < width && count < capacity)
          store<i32>(points + ((count++ as usize) << 2), y * width + column);
      }
    }
  }
  return count;
}

function beyond(pixel: v128, low: v128, high: v128): v128 {
  return i16x8.max_s(i16x8.sub(pixel, high), i16x8.sub(low, pixel));
}
