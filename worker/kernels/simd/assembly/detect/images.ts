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
      const rounded = truncated(f32x4.nearest(scaled(sum, share)));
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

/** Interpolates 4 × 4 pixels, from the corner of the samples that the first needs. */
function drawBlock(
  corner: usize,
  stride: usize,
  fraction: v128,
  gain: v128,
  offset: v128,
  to: usize,
  down: usize,
): void {
  const across = cubic(f32x4.shuffle(fraction, fraction, 0, 0, 0, 0));
  const upright = cubic(f32x4.shuffle(fraction, fraction, 1, 1, 1, 1));
  const a = i32x4.shuffle(across, across, 0, 0, 0, 0);
  const b = i32x4.shuffle(across, across, 1, 1, 1, 1);
  const c = i32x4.shuffle(across, across, 2, 2, 2, 2);
  const d = i32x4.shuffle(across, across, 3, 3, 3, 3);
  const e = i32x4.shuffle(upright, upright, 0, 0, 0, 0);
  const f = i32x4.shuffle(upright, upright, 1, 1, 1, 1);
  const g = i32x4.shuffle(upright, upright, 2, 2, 2, 2);
  const h = i32x4.shuffle(upright, upright, 3, 3, 3, 3);
  for (const end = to + 64; to < end; to += 32, corner += 16) {
    const first = alongRow(corner, a, b, c, d);
    const second = alongRow(corner + stride, a, b, c, d);
    const third = alongRow(corner + 2 * stride, a, b, c, d);
    const fourth = alongRow(corner + 3 * stride, a, b, c, d);
    storeTwo(to, combine(first, second, third, fourth, e, f, g, h), gain, offset);
    const fifth = alongRow(corner + 4 * stride, a, b, c, d);
    storeTwo(to + down, combine(second, third, fourth, fifth, e, f, g, h), gain, offset);
    const sixth = alongRow(corner + 5 * stride, a, b, c, d);
    storeTwo(to + 2 * down, combine(third, fourth, fifth, sixth, e, f, g, h), gain, offset);
    const seventh = alongRow(corner + 6 * stride, a, b, c, d);
    storeTwo(to + 3 * down, combine(fourth, fifth, sixth, seventh, e, f, g, h), gain, offset);
  }
}

/**
 * Sets `image` to `source` drawn back along `flow`, in blocks of 4 × 4, with the gain and the offset in `exposure`.
 * Both are of a pyramid's `level`, and the image's sides are multiples of 4.
 */
export function compensate(source: Packed, level: i32, flow: Flow, exposure: Flow, image: Image): void {
  const last = pairOf((source.width + 1) as f32, (source.height + 1) as f32);
  for (let row = 0; row < image.height; row += 4) {
    for (let column = 0; column < image.width; column += 4) {
      const corner = pairOf((image.x + column) as f32, (image.y + row) as f32);
      const middle = f32x4.mul(f32x4.add(corner, f32x4.splat(2)), powerOfTwo(level));
      const place = clampLanes(
        multiplyAdd(flow.sampleAt(middle), powerOfTwo(-level), corner),
        f32x4.splat(-6),
        last,
      );
      const whole = truncated(f32x4.floor(place));
      const light = f32x4.mul(exposure.sampleAt(middle), powerOfTwo(-exposure.level));
      drawBlock(
        source.at(i32x4.extract_lane(whole, 0) - 1, i32x4.extract_lane(whole, 1) - 1),
        source.stride,
        f32x4.sub(place, f32x4.floor(place)),
        scaled(f32x4.replace_lane(f32x4.shuffle(light, light, 0, 0, 0, 0), 3, 1), 1 / ONE),
        f32x4.mul(f32x4.shuffle(light, light, 1, 1, 1, 1), f32x4(1 / (WHITE as f32), 0, 0, 0)),
        image.at(column, row),
        image.stride,
      );
    }
  }
}

export function shiftColour(image: Image, blue: f32, red: f32): void {
  const shift = f32x4(0, blue, red, 0);
  for (let at = image.pixels, end = at + image.bytes; at < end; at += 16)
    v128.store(at, f32x4.add(v128.load(at), shift));
}
