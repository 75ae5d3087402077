import { floatAt, multiplyAdd } from '../shared/lanes';

/** A swizzle that spreads the samples under four neighbouring pixels over four 32-bit lanes. */
function spreader(sampleBytes: i32, shift: i32): v128 {
  const lane = i32x4.shr_u(i32x4(0, 1, 2, 3), shift);
  const first = i32x4.mul(lane, i32x4.splat(sampleBytes === 1 ? 1 : 0x202));
  return i32x4.add(first, i32x4.splat(sampleBytes === 1 ? 0x80808000 : 0x80800100));
}

function samples(at: usize, spread: v128): v128 {
  return f32x4.convert_i32x4_s(i8x16.swizzle(v128.load64_zero(at), spread));
}

/** One row of the colour matrix, applied to four pixels. The result is truncated, so the offset holds a half. */
function channel(row: usize, a: v128, b: v128, c: v128): v128 {
  let sum = multiplyAdd(a, v128.load32_splat(row, 0), v128.load32_splat(row, 12));
  sum = multiplyAdd(b, v128.load32_splat(row, 4), sum);
  return i32x4.trunc_sat_f32x4_s(multiplyAdd(c, v128.load32_splat(row, 8), sum));
}

/**
 * Turns `count` pixels of three planes into opaque RGBA by a 3×4 matrix of floats.
 * The second and third planes are subsampled by `shift`. Up to three pixels past the end are overwritten.
 */
export function rowToRgba(
  first: usize,
  second: usize,
  third: usize,
  sampleBytes: i32,
  shift: i32,
  count: i32,
  matrix: usize,
  rgba: usize,
): void {
  const whole = spreader(sampleBytes, 0);
  const subsampled = spreader(sampleBytes, shift);
  for (let x = 0; x < count; x += 4) {
    const chromaAt = ((x >> shift) * sampleBytes) as usize;
    const a = samples(first + ((x * sampleBytes) as usize), whole);
    const b = samples(second + chromaAt, subsampled);
    const c = samples(third + chromaAt, subsampled);
    const redGreen = i16x8.narrow_i32x4_s(channel(matrix, a, b, c), channel(matrix + 16, a, b, c));
    const blueAlpha = i16x8.narrow_i32x4_s(channel(matrix + 32, a, b, c), i32x4.splat(255));
    const planar = i8x16.narrow_i16x8_u(redGreen, blueAlpha);
    const pixels = i8x16.shuffle(planar, planar, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    v128.store(rgba + ((x as usize) << 2), pixels);
  }
}

/** Averages `rows` rows of RGBA into one, `factor` ≤ 16 pixels across at a time. The last block may be narrower. */
export function shrinkRows(rgba: usize, width: i32, rows: i32, factor: i32, shrunk: usize): void {
  for (let left = 0; left < width; left += factor) {
    const columns = min(factor, width - left);
    let sum = i16x8.splat(0);
    for (let y = 0; y < rows; y++) {
      const row = rgba + (((y * width + left) as usize) << 2);
      for (let x = 0; x < columns; x++) {
        sum = i16x8.add(sum, i16x8.extend_low_i8x16_u(v128.load32_zero(row + ((x as usize) << 2))));
      }
    }
    const total = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(sum));
    const mean = multiplyAdd(total, f32x4.splat(1 / ((rows * columns) as f32)), f32x4.splat(0.5));
    const words = i16x8.narrow_i32x4_s(i32x4.trunc_sat_f32x4_s(mean), sum);
    v128.store32_lane(shrunk, i8x16.narrow_i16x8_u(words, words), 0);
    shrunk += 4;
  }
}

/**
 * Regrades RGBA in place. `light` gives the linear light of each of 256 levels, `gamut` is a 3×4 matrix by
 * columns, and `levels` gives the byte for each square root of light from 0 to `last`.
 */
export function regrade(rgba: usize, count: i32, light: usize, gamut: usize, levels: usize, last: f32): void {
  for (let at = rgba; at < rgba + ((count as usize) << 2); at += 4) {
    let mixed = f32x4.mul(v128.load(gamut), v128.load32_splat(floatAt(light, load<u8>(at))));
    mixed = multiplyAdd(v128.load(gamut, 16), v128.load32_splat(floatAt(light, load<u8>(at, 1))), mixed);
    mixed = multiplyAdd(v128.load(gamut, 32), v128.load32_splat(floatAt(light, load<u8>(at, 2))), mixed);
    const root = f32x4.sqrt(f32x4.pmin(f32x4.pmax(mixed, f32x4.splat(0)), f32x4.splat(1)));
    const index = i32x4.trunc_sat_f32x4_s(f32x4.mul(root, f32x4.splat(last)));
    store<u8>(at, load<u8>(levels + i32x4.extract_lane(index, 0)));
    store<u8>(at, load<u8>(levels + i32x4.extract_lane(index, 1)), 1);
    store<u8>(at, load<u8>(levels + i32x4.extract_lane(index, 2)), 2);
  }
}
