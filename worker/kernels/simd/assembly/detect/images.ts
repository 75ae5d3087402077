import { Image, scaled } from '../picture/image';
import { Flow } from '../shared/flow';
import { clampLanes, multiplyAdd, pairOf, powerOfTwo, scaledFixed, truncated } from '../shared/lanes';
import { WHITE } from '../shared/level';

/** An image's four lanes in 16 bits each, inside a border of unknown pixels. */
@unmanaged
export class Packed {
  width: i32 = 0;
  height: i32 = 0;
  /** At least 8. */
  border: i32 = 0;
  pixels: usize = 0;

  get stride(): usize {
    return ((this.width + 2 * this.border) as usize) << 3;
  }

  at(x: i32, y: i32): usize {
    return this.pixels + ((y + this.border) as usize) * this.stride + (((x + this.border) as usize) << 3);
  }

  /** Features are worked out on a box of whole blocks of 4 × 4, which starts a `MARGIN` outside the image. */
  get corner(): usize {
    return this.at(-MARGIN, -MARGIN);
  }

  get columns(): i32 {
    return ((this.width + 3) & -4) + 2 * MARGIN;
  }

  get rows(): i32 {
    return ((this.height + 3) & -4) + 2 * MARGIN;
  }
}

export const ONE: f32 = 16384;
export const MARGIN = 2;

/** Packs the means of squares of `side` pixels, for whole rows with their border. The image's box is on that grid, and it is spoilt. */
export function pack(image: Image, side: i32, whole: Packed): void {
  const stride = image.stride;
  const step = (side as usize) << 4;
  const share = f32x4.splat(ONE / ((side * side) as f32));
  let packed = whole.at(image.x / side, image.y / side);
  for (let y = 0; y < image.height; y += side) {
    const row = image.at(0, y);
    for (let below = 1; below < side; below++) {
      for (let at = row, down = below * stride; at < row + stride; at += 16)
        v128.store(at, f32x4.add(v128.load(at), v128.load(at + down)));
    }
    for (let at = row; at < row + stride; packed += 8) {
      const end = at + step;
      let sum = v128.load(at);
      while ((at += 16) < end) sum = f32x4.add(sum, v128.load(at));
      const rounded = truncated(f32x4.nearest(f32x4.mul(sum, share)));
      v128.store64_lane(packed, i16x8.narrow_i32x4_s(rounded, rounded), 0);
    }
  }
}

/** Stores two pixels, times twice `gain` and plus `offset`. */
function storeTwo(at: usize, pixels: v128, gain: v128, offset: v128): void {
  const half = scaledFixed(pixels, gain);
  v128.store(at, i16x8.add_sat_s(half, i16x8.add_sat_s(half, offset)));
}

/** The Catmull–Rom weights of the four samples around a fraction, which fills `t`, each twice in 16 bits. */
function cubic(t: v128): v128 {
  const quadratic = multiplyAdd(f32x4(-0.5, 1.5, -1.5, 0.5), t, f32x4(1, -2.5, 2, -0.5));
  const weights = multiplyAdd(multiplyAdd(quadratic, t, f32x4(-0.5, 0, 0.5, 0)), t, f32x4(0, 1, 0, 0));
  const words = multiplyAdd(weights, f32x4.splat(32767), f32x4.splat(12582912));
  return i16x8.shuffle(words, words, 0, 0, 2, 2, 4, 4, 6, 6);
}

function combine(a: v128, b: v128, c: v128, d: v128, wa: v128, wb: v128, wc: v128, wd: v128): v128 {
  return i16x8.add(
    i16x8.add(scaledFixed(a, wa), scaledFixed(b, wb)),
    i16x8.add(scaledFixed(c, wc), scaledFixed(d, wd)),
  );
}

function alongRow(at: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  return combine(v128.load(at), v128.load(at, 8), v128.load(at, 16), v128.load(at, 24), a, b, c, d);
}

/** Interpolates 4 × 4 pixels, in the place of their plan: see `planBlocks`. */
function drawBlock(to: usize, stride: usize): void {
  const across = v128.load(to);
  const upright = v128.load(to, 16);
  const gain = v128.load(to + stride);
  const offset = v128.load(to + stride, 16);
  let corner = load<usize>(to + 2 * stride);
  const a = i32x4.shuffle(across, across, 0, 0, 0, 0);
  const b = i32x4.shuffle(across, across, 1, 1, 1, 1);
  const c = i32x4.shuffle(across, across, 2, 2, 2, 2);
  const d = i32x4.shuffle(across, across, 3, 3, 3, 3);
  const e = i32x4.shuffle(upright, upright, 0, 0, 0, 0);
  const f = i32x4.shuffle(upright, upright, 1, 1, 1, 1);
  const g = i32x4.shuffle(upright, upright, 2, 2, 2, 2);
  const h = i32x4.shuffle(upright, upright, 3, 3, 3, 3);
  for (const end = to + 32; to < end; to += 16, corner += 16) {
    const first = alongRow(corner, a, b, c, d);
    const second = alongRow(corner + stride, a, b, c, d);
    const third = alongRow(corner + 2 * stride, a, b, c, d);
    const fourth = alongRow(corner + 3 * stride, a, b, c, d);
    storeTwo(to, combine(first, second, third, fourth, e, f, g, h), gain, offset);
    const fifth = alongRow(corner + 4 * stride, a, b, c, d);
    storeTwo(to + stride, combine(second, third, fourth, fifth, e, f, g, h), gain, offset);
    const sixth = alongRow(corner + 5 * stride, a, b, c, d);
    storeTwo(to + 2 * stride, combine(third, fourth, fifth, sixth, e, f, g, h), gain, offset);
    const seventh = alongRow(corner + 6 * stride, a, b, c, d);
    storeTwo(to + 3 * stride, combine(fourth, fifth, sixth, seventh, e, f, g, h), gain, offset);
  }
}

/** Four floats as a pixel, twice. */
export function twice(lanes: v128): v128 {
  const rounded = truncated(f32x4.nearest(lanes));
  return i16x8.narrow_i32x4_s(rounded, rounded);
}

/**
 * Leaves in each of a row of blocks its weights across and down, its gain and its offset, and the corner of the
 * samples that its first pixel needs. In a loop of their own, these long chains overlap in the processor.
 */
// prettier-ignore
function planBlocks(source: Packed, level: i32, flow: Flow, exposure: Flow, row: i32, to: usize): void {
  const last = pairOf((source.width + 1) as f32, (source.height + 1) as f32);
  const stride = source.stride, origin = source.at(-1, -1);
  let gain = i16x8.splat(0), offset = gain, corner = pairOf(-MARGIN as f32, (row - MARGIN) as f32);
  for (let column = 0, end = source.columns; column < end; column += 4, to += 32) {
    const middle = f32x4.mul(f32x4.add(corner, f32x4.splat(2)), powerOfTwo(level));
    // Light changes slowly.
    if ((column & 15) === 0) {
      const ahead = multiplyAdd(f32x4(6, 0, 0, 0), powerOfTwo(level), middle);
      const light = f32x4.mul(exposure.sampleAt(ahead), powerOfTwo(-exposure.level));
      gain = twice(scaled(f32x4.replace_lane(f32x4.shuffle(light, light, 0, 0, 0, 0), 3, 1), ONE));
      offset = twice(f32x4.mul(f32x4.shuffle(light, light, 1, 1, 1, 1), f32x4(ONE / (WHITE as f32), 0, 0, 0)));
    }
    const place = clampLanes(multiplyAdd(flow.sampleAt(middle), powerOfTwo(-level), corner), f32x4.splat(-6), last);
    const whole = truncated(f32x4.floor(place)), fraction = f32x4.sub(place, f32x4.floor(place));
    v128.store(to, cubic(f32x4.shuffle(fraction, fraction, 0, 0, 0, 0)));
    v128.store(to, cubic(f32x4.shuffle(fraction, fraction, 1, 1, 1, 1)), 16);
    v128.store(to + stride, gain);
    v128.store(to + stride, offset, 16);
    store<usize>(to + 2 * stride, origin + i32x4.extract_lane(whole, 1) * stride + (i32x4.extract_lane(whole, 0) << 3));
    corner = f32x4.add(corner, f32x4(4, 0, 0, 0));
  }
}

/**
 * Sets the box of `image` to `source` drawn back along `flow`, in blocks of 4 × 4, with the gain and the offset in
 * `exposure`. Both are of a pyramid's `level`, and the images have one size and border.
 */
export function compensate(source: Packed, level: i32, flow: Flow, exposure: Flow, image: Packed): void {
  const stride = image.stride;
  for (let row = 0; row < image.rows; row += 4) {
    const start = image.corner + row * stride;
    planBlocks(source, level, flow, exposure, row, start);
    for (let to = start, end = start + 8 * image.columns; to < end; to += 32)
      inline.always(drawBlock(to, stride));
  }
}

export function shiftColour(image: Packed, blue: f32, red: f32): void {
  const shift = twice(scaled(f32x4(0, blue, red, 0), ONE));
  for (let at = image.corner, end = at + image.rows * image.stride; at < end; at += 16)
    v128.store(at, i16x8.add_sat_s(v128.load(at), shift));
}
