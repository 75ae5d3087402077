import { Image, scaled } from '../picture/image';
import { clamp, Flow } from '../shared/flow';
import { multiplyAdd, scaledFixed } from '../shared/lanes';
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
}

const ONE: f32 = 16384;

/** Packs the means of squares of `side` pixels, for whole rows with their border. The image's box is on that grid. */
export function pack(image: Image, side: i32, whole: Packed): void {
  let packed = whole.at(image.x / side, image.y / side);
  const share = ONE / ((side * side) as f32);
  for (let y = 0; y < image.height; y += side) {
    for (let x = 0; x < image.width; x += side, packed += 8) {
      let sum = f32x4.splat(0);
      for (let row = y; row < y + side; row++) {
        for (let column = x; column < x + side; column++)
          sum = f32x4.add(sum, v128.load(image.at(column, row)));
      }
      const rounded = i32x4.trunc_sat_f32x4_s(f32x4.nearest(scaled(sum, share)));
      v128.store64_lane(packed, i16x8.narrow_i32x4_s(rounded, rounded), 0);
    }
  }
}

function storeTwo(at: usize, pixels: v128, gain: v128, offset: v128): void {
  v128.store(at, multiplyAdd(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(pixels)), gain, offset));
  v128.store(at, multiplyAdd(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(pixels)), gain, offset), 16);
}

/** Reads the image's box, whose width is even. */
export function unpack(packed: Packed, image: Image): void {
  for (let y = 0, to = image.pixels; y < image.height; y++) {
    for (let at = packed.at(image.x, image.y + y), end = to + image.stride; to < end; at += 16, to += 32)
      storeTwo(to, v128.load(at), f32x4.splat(1 / ONE), f32x4.splat(0));
  }
}

/** The Catmull–Rom weights of the four samples around a fraction, in the even 16-bit lanes. */
function cubic(fraction: f32): v128 {
  const t = f32x4.splat(fraction);
  const quadratic = multiplyAdd(f32x4(-0.5, 1.5, -1.5, 0.5), t, f32x4(1, -2.5, 2, -0.5));
  const weights = multiplyAdd(multiplyAdd(quadratic, t, f32x4(-0.5, 0, 0.5, 0)), t, f32x4(0, 1, 0, 0));
  return f32x4.add(scaled(weights, 32767), f32x4.splat(12582912));
}

function combine(a: v128, b: v128, c: v128, d: v128, weights: v128): v128 {
  const first = scaledFixed(a, i16x8.shuffle(weights, weights, 0, 0, 0, 0, 0, 0, 0, 0));
  const second = scaledFixed(b, i16x8.shuffle(weights, weights, 2, 2, 2, 2, 2, 2, 2, 2));
  const third = scaledFixed(c, i16x8.shuffle(weights, weights, 4, 4, 4, 4, 4, 4, 4, 4));
  const fourth = scaledFixed(d, i16x8.shuffle(weights, weights, 6, 6, 6, 6, 6, 6, 6, 6));
  return i16x8.add(i16x8.add(first, second), i16x8.add(third, fourth));
}

function alongRow(at: usize, weights: v128): v128 {
  return combine(v128.load(at), v128.load(at, 8), v128.load(at, 16), v128.load(at, 24), weights);
}

/**
 * Sets `image` to `source` drawn back along `flow`, in blocks of 4 × 4, with the gain and the offset in `exposure`.
 * Both are of a pyramid's `level`, and the image's sides are multiples of 4.
 */
export function compensate(source: Packed, level: i32, flow: Flow, exposure: Flow, image: Image): void {
  const perPixel: f32 = 1 / ((1 << level) as f32);
  const perNode: f32 = 1 / ((1 << exposure.level) as f32);
  const stride = source.stride;
  const down = image.stride;
  for (let row = 0; row < image.height; row += 4) {
    for (let column = 0; column < image.width; column += 4) {
      const middleX = ((image.x + column + 2) << level) as f32;
      const middleY = ((image.y + row + 2) << level) as f32;
      const moved = scaled(flow.sample(middleX, middleY), perPixel);
      const x = clamp(
        ((image.x + column) as f32) + f32x4.extract_lane(moved, 0),
        -6,
        (source.width + 1) as f32,
      );
      const y = clamp(
        ((image.y + row) as f32) + f32x4.extract_lane(moved, 1),
        -6,
        (source.height + 1) as f32,
      );
      const across = cubic(x - floor(x));
      const upright = cubic(y - floor(y));
      const light = scaled(exposure.sample(middleX, middleY), perNode);
      const gain = scaled(f32x4.replace_lane(f32x4.shuffle(light, light, 0, 0, 0, 0), 3, 1), 1 / ONE);
      const offset = f32x4(f32x4.extract_lane(light, 1) / (WHITE as f32), 0, 0, 0);
      for (let pair = 0; pair < 4; pair += 2) {
        let at = source.at((floor(x) as i32) + pair - 1, (floor(y) as i32) - 1);
        let first = alongRow(at, across);
        let second = alongRow((at += stride), across);
        let third = alongRow((at += stride), across);
        for (let to = image.at(column + pair, row), end = to + 4 * down; to < end; to += down) {
          const fourth = alongRow((at += stride), across);
          storeTwo(to, combine(first, second, third, fourth, upright), gain, offset);
          first = second;
          second = third;
          third = fourth;
        }
      }
    }
  }
}

export function shiftColour(image: Image, blue: f32, red: f32): void {
  const shift = f32x4(0, blue, red, 0);
  for (let at = image.pixels, end = at + image.bytes; at < end; at += 16)
    v128.store(at, f32x4.add(v128.load(at), shift));
}
