/** One plane of a picture, with no padding. */
@unmanaged
export class SamplePlane {
  width: i32 = 0;
  height: i32 = 0;
  bits: i32 = 0;
  samples: usize = 0;

  row(y: i32): usize {
    return this.samples + (((y * this.width) as usize) << (this.bits > 8 ? 1 : 0));
  }
}

/** Four samples of a row, as floats. */
export function loadFour(row: usize, x: i32, isWide: bool): v128 {
  const words = isWide ? v128.load64_zero(row + 2 * x) : i16x8.extend_low_i8x16_u(v128.load32_zero(row + x));
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(words));
}

/** Rounds eight floats into a row, and writes nothing past its end. */
export function storeEight(row: usize, x: i32, width: i32, bits: i32, low: v128, high: v128): void {
  // Adding 1.5 × 2²³ leaves the nearest whole number in the float's low bits.
  const shift = f32x4.splat(12582912);
  const wide = i16x8.narrow_i32x4_u(
    i32x4.sub(f32x4.add(low, shift), shift),
    i32x4.sub(f32x4.add(high, shift), shift),
  );
  const peak = (1 << bits) - 1;
  let words = i16x8.min_u(wide, i16x8.splat(peak as i16));
  if (x + 8 <= width) {
    if (bits > 8) v128.store(row + 2 * x, words);
    else v128.store64_lane(row + x, i8x16.narrow_i16x8_u(words, words), 0);
    return;
  }
  for (; x < width; x++) {
    if (bits > 8) v128.store16_lane(row + 2 * x, words, 0);
    else v128.store8_lane(row + x, words, 0);
    words = i16x8.shuffle(words, words, 1, 2, 3, 4, 5, 6, 7, 7);
  }
}
