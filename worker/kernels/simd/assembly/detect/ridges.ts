import { scaledFixed } from '../shared/lanes';
import { ONE, Packed } from './images';

/** How far to each side a ridge is measured, and the most that one pixel adds, so that no edge outweighs a faint line. */
const SIDE = 3;
const CAP: f32 = 0.08;
/** What each step renews of an average, in 2¹⁵ths: for reaches of 10 pixels and of 45. */
const SHORT: i16 = 3277;
const LONG: i16 = 728;
/** Ridges are given this many times as high. Running averages are kept twice as high again. */
const GAIN = 6;

/** For four pixels: the first 32 bits of each. */
function frontsAt(at: usize): v128 {
  return i32x4.shuffle(v128.load(at), v128.load(at, 16), 0, 2, 4, 6);
}

/** The luma of `target`, and its difference from the mean of the two others, as pairs of 16 bits. */
function readValues(target: Packed, first: Packed, second: Packed, values: usize): void {
  for (let y = 0; y < target.rows; y++) {
    const own = target.corner + y * target.stride;
    const one = first.pixels - target.pixels;
    const other = second.pixels - target.pixels;
    for (let at = own, end = own + 8 * target.columns; at < end; at += 32, values += 16) {
      const luma = frontsAt(at);
      const mean = i16x8.add(i16x8.shr_s(frontsAt(at + one), 1), i16x8.shr_s(frontsAt(at + other), 1));
      v128.store(
        values,
        i16x8.shuffle(luma, i32x4.shl(i16x8.sub_sat_s(luma, mean), 16), 0, 9, 2, 11, 4, 13, 6, 15),
      );
    }
  }
}

/** How far the values from `from` to `end` stand above those `aside` from them. */
function measureHeights(from: usize, end: usize, aside: usize, heights: usize): void {
  const cap = i16x8.splat((2 * CAP * ONE) as i16);
  for (; from < end; from += 16, heights += 16) {
    const own = v128.load(from);
    const twofold = i16x8.add_sat_s(
      i16x8.sub_sat_s(own, v128.load(from - aside)),
      i16x8.sub_sat_s(own, v128.load(from + aside)),
    );
    v128.store(
      heights,
      i16x8.mul(i16x8.min_s(i16x8.max_s(twofold, i16x8.neg(cap)), cap), i16x8.splat(GAIN as i16)),
    );
  }
}

/** The running averages of two pixels, one step on. The first two 32-bit lanes of `heights` are theirs. */
function advance(averages: v128, heights: v128): v128 {
  const rates = i16x8(SHORT, SHORT, LONG, LONG, SHORT, SHORT, LONG, LONG);
  return i16x8.add(
    averages,
    scaledFixed(i16x8.sub(i32x4.shuffle(heights, heights, 0, 0, 1, 1), averages), rates),
  );
}

function meanOf(forwards: v128, backwards: v128): v128 {
  return i16x8.shr_s(i16x8.add(forwards, backwards), 2);
}

/** One step for the pixels of two rows, whose averages are then stored, or on the way back joined with those stored. */
function stepAcross(
  averages: v128,
  height: usize,
  below: usize,
  to: usize,
  stride: usize,
  isBack: bool,
): v128 {
  averages = advance(averages, v128.load32_lane(height + below, v128.load32_zero(height), 1));
  const result = isBack ? meanOf(v128.load64_lane(to + stride, v128.load64_zero(to), 1), averages) : averages;
  v128.store64_lane(to, result, 0);
  v128.store64_lane(to + stride, result, 1);
  return averages;
}

/** Four rows at a time, so that their recurrences overlap in the processor. */
// prettier-ignore
function alongRows(heights: usize, ridges: Packed, isBack: bool): void {
  const columns = ridges.columns, stride = ridges.stride, below = (columns as usize) << 2, step = isBack ? -1 : 1;
  for (let y = 0; y < ridges.rows; y += 4) {
    let upper = i16x8.splat(0), lower = upper;
    let from = heights + y * below + (isBack ? below - 4 : 0), to = ridges.corner + y * stride + (isBack ? 2 * below - 8 : 0);
    for (let x = 0; x < columns; x++, from += 4 * step, to += 8 * step) {
      upper = stepAcross(upper, from, below, to, stride, isBack);
      lower = stepAcross(lower, from + 2 * below, below, to + 2 * stride, stride, isBack);
    }
  }
}

/** `averages` is room for one row. */
function alongColumns(heights: usize, ridges: Packed, averages: usize, isBack: bool): void {
  const rowBytes = (ridges.columns as usize) << 3;
  memory.fill(averages, 0, rowBytes);
  for (let i = 0; i < ridges.rows; i++) {
    const y = isBack ? ridges.rows - 1 - i : i;
    const row = ridges.corner + y * ridges.stride;
    for (let at: usize = 0, from = heights + ((y * rowBytes) >> 1); at < rowBytes; at += 16, from += 8) {
      const next = advance(v128.load(averages + at), v128.load64_zero(from));
      v128.store(averages + at, next);
      v128.store(row + at, isBack ? meanOf(v128.load(row + at), next) : next);
    }
  }
}

/**
 * Sets `upright` and `level` to six times how far each pixel stands above those on its two sides, averaged both ways
 * along such lines: in the picture and in its difference from two references, over a short reach and then over a long
 * one. All images have one size and border. `scratch` is as large as they are.
 */
// prettier-ignore
export function measureRidges(target: Packed, first: Packed, second: Packed, upright: Packed, level: Packed, scratch: usize): void {
  const rowBytes = (target.columns as usize) << 2, bytes = rowBytes * target.rows, edge = rowBytes * SIDE;
  const values = scratch + 16, heights = values + bytes;
  readValues(target, first, second, values);
  measureHeights(values + edge, values + bytes - edge, edge, heights + edge);
  // Near an edge, a pixel has no two sides.
  memory.fill(heights, 0, edge);
  memory.fill(heights + bytes - edge, 0, edge);
  inline.always(alongRows(heights, level, false));
  inline.always(alongRows(heights, level, true));
  measureHeights(values, values + bytes, 4 * SIDE, heights);
  for (let row = heights; row < heights + bytes; row += rowBytes) {
    memory.fill(row, 0, 4 * SIDE);
    memory.fill(row + rowBytes - 4 * SIDE, 0, 4 * SIDE);
  }
  inline.always(alongColumns(heights, upright, values, false));
  inline.always(alongColumns(heights, upright, values, true));
}
