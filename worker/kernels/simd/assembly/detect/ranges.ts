import { Image } from '../picture/image';

/** Ranges are kept for blocks of 4 × 4 pixels, and take in this many blocks on each side. */
const REACH = 2;
const RANGE_BYTES = 32;

/** The lowest values around a pixel, followed by the highest. */
export function rangeAt(ranges: usize, image: Image, x: i32, y: i32): usize {
  return ranges + (((y >> 2) * (image.width >> 2) + (x >> 2)) as usize) * RANGE_BYTES;
}

function spread(from: usize, to: usize, columns: i32, rows: i32, isDown: bool): void {
  const step = (isDown ? columns : 1) * RANGE_BYTES;
  const last = (isDown ? rows : columns) - 1;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, from += RANGE_BYTES, to += RANGE_BYTES) {
      const place = isDown ? row : column;
      let low = v128.load(from);
      let high = v128.load(from, 16);
      for (let away = max(-REACH, -place); away <= min(REACH, last - place); away++) {
        low = f32x4.pmin(low, v128.load(from + away * step));
        high = f32x4.pmax(high, v128.load(from + away * step, 16));
      }
      v128.store(to, low);
      v128.store(to, high, 16);
    }
  }
}

/**
 * Sets `ranges` to the values that two images of one box take within ten pixels or so of each place. The box's sides
 * are multiples of 4. `ranges` and `scratch` are each an eighth as large as an image.
 */
export function measureRanges(first: Image, second: Image, ranges: usize, scratch: usize): void {
  for (let y = 0; y < first.height; y += 4) {
    for (let x = 0; x < first.width; x += 4) {
      let low = f32x4.splat(f32.MAX_VALUE);
      let high = f32x4.neg(low);
      for (let row = y; row < y + 4; row++) {
        for (let at = first.offset(x, row), end = at + 64; at < end; at += 16) {
          const a = v128.load(first.pixels + at);
          const b = v128.load(second.pixels + at);
          low = f32x4.pmin(low, f32x4.pmin(a, b));
          high = f32x4.pmax(high, f32x4.pmax(a, b));
        }
      }
      v128.store(rangeAt(ranges, first, x, y), low);
      v128.store(rangeAt(ranges, first, x, y), high, 16);
    }
  }
  spread(ranges, scratch, first.width >> 2, first.height >> 2, false);
  spread(scratch, ranges, first.width >> 2, first.height >> 2, true);
}
