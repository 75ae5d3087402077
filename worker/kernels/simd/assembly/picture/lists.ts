// A bitmap has a byte for each pixel: 1 in the set, and 0 outside it. A list has indices in reading order.
import { floatAt } from '../shared/lanes';
import { Image } from './image';

/** Sets a bitmap to the pixels that are known at least as well as `least`, or with `isBelow` to the others. Returns their number. */
export function markKnown(image: Image, least: f32, isBelow: bool, bitmap: usize): i32 {
  let count = 0;
  for (let at = image.pixels, end = at + image.bytes; at < end; at += 16, bitmap++) {
    const isMarked = load<f32>(at, 12) < least === isBelow;
    store<bool>(bitmap, isMarked);
    count += isMarked ? 1 : 0;
  }
  return count;
}

/** Sets a bitmap to the values that are at most `most`. It may write three bytes too many. */
export function markAtMost(values: usize, count: i32, most: f32, bitmap: usize): void {
  for (let i = 0; i < count; i += 4) {
    const bits = i32x4.bitmask(f32x4.le(v128.load(floatAt(values, i)), f32x4.splat(most)));
    store<i32>(bitmap + i, (bits * 0x204081) & 0x1010101);
  }
}

/** Lists the indices of the values above `low` and up to `high`. Returns their number. */
export function listBetween(values: usize, count: i32, low: f32, high: f32, list: usize): i32 {
  let length = 0;
  for (let i = 0; i < count; i += 4) {
    const four = v128.load(floatAt(values, i));
    const isBetween = v128.and(f32x4.gt(four, f32x4.splat(low)), f32x4.le(four, f32x4.splat(high)));
    for (let lanes = i32x4.bitmask(isBetween); lanes; lanes &= lanes - 1)
      if (i + ctz(lanes) < count) store<i32>(floatAt(list, length++), i + ctz(lanes));
  }
  return length;
}

/** Of values that are not negative, whose bits are in the same order as they. */
export function largestOf(values: usize, count: i32): f32 {
  let most = 0;
  for (let i = 0; i < count; i++) most = max(most, load<i32>(floatAt(values, i)));
  return reinterpret<f32>(most);
}

/** Lists an image's unknown pixels in a box of the picture. Returns their number. */
export function listUnknown(image: Image, left: i32, top: i32, width: i32, height: i32, list: usize): i32 {
  const pixels = image.pixels;
  let length = 0;
  for (let y = top - image.y; y < top - image.y + height; y++) {
    for (let i = y * image.width + left - image.x, end = i + width; i < end; i++)
      if (load<f32>(pixels + (i << 4), 12) === 0) store<i32>(floatAt(list, length++), i);
  }
  return length;
}
