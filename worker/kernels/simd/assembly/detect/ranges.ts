import { Packed } from './images';

/** Ranges are kept for blocks of 4 × 4 pixels, and take in this many blocks on each side. */
const REACH = 2;

/** The lowest values around a pixel of the box, inverted, and then the highest. So one maximum joins two ranges. */
export function rangeAt(ranges: usize, image: Packed, column: i32, row: i32): usize {
  return ranges + ((((row >> 2) * (image.columns >> 2) + (column >> 2)) as usize) << 4);
}

function spread(from: usize, to: usize, columns: i32, rows: i32, isDown: bool): void {
  const step = (isDown ? columns : 1) << 4;
  const last = (isDown ? rows : columns) - 1;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, from += 16, to += 16) {
      const place = isDown ? row : column;
      let range = v128.load(from);
      for (let away = max(-REACH, -place); away <= min(REACH, last - place); away++)
        range = i16x8.max_s(range, v128.load(from + away * step));
      v128.store(to, range);
    }
  }
}

/**
 * Sets `ranges` to the values that two images of one size take within ten pixels or so of each place. `ranges` and
 * `scratch` are each an eighth as large as an image.
 */
export function measureRanges(first: Packed, second: Packed, ranges: usize, scratch: usize): void {
  const stride = first.stride;
  const other = second.pixels - first.pixels;
  for (let row = 0, to = ranges; row < first.rows; row += 4) {
    const start = first.corner + row * stride;
    for (let block = start, end = start + 8 * first.columns; block < end; block += 32, to += 16) {
      let low = i16x8.splat(i16.MAX_VALUE);
      let high = v128.not(low);
      for (let at = block; at < block + 4 * stride; at += stride) {
        const a = v128.load(at);
        const b = v128.load(at, 16);
        const c = v128.load(at + other);
        const d = v128.load(at + other, 16);
        low = i16x8.min_s(low, i16x8.min_s(i16x8.min_s(a, b), i16x8.min_s(c, d)));
        high = i16x8.max_s(high, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
      }
      low = v128.not(low);
      v128.store(to, i16x8.max_s(i64x2.shuffle(low, high, 0, 2), i64x2.shuffle(low, high, 1, 3)));
    }
  }
  spread(ranges, scratch, first.columns >> 2, first.rows >> 2, false);
  spread(scratch, ranges, first.columns >> 2, first.rows >> 2, true);
}
