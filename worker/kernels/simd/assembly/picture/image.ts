import { firstsOf, secondsOf, thirdsOf } from '../shared/lanes';

/** A box of a frame, one vector a pixel: luma, two lanes of colour, and how well the pixel is known, from 0 to 1. */
@unmanaged
export class Image {
  x: i32 = 0;
  y: i32 = 0;
  width: i32 = 0;
  height: i32 = 0;
  pixels: usize = 0;

  /** Bytes from the first pixel to this one. It holds for every image of the same box. */
  offset(column: i32, row: i32): usize {
    return ((row * this.width + column) as usize) << 4;
  }

  at(column: i32, row: i32): usize {
    return this.pixels + this.offset(column, row);
  }

  get stride(): usize {
    return (this.width as usize) << 4;
  }

  get bytes(): usize {
    return this.offset(0, this.height);
  }
}

export function lastLane(pixel: v128): f32 {
  return f32x4.extract_lane(pixel, 3);
}

export function withLastLane(pixel: v128, value: f32): v128 {
  return f32x4.replace_lane(pixel, 3, value);
}

export function scaled(pixel: v128, factor: f32): v128 {
  return f32x4.mul(pixel, f32x4.splat(factor));
}

/** The inner product of two pixels' colours. */
export function dot(a: v128, b: v128): f32 {
  const products = f32x4.mul(a, b);
  return f32x4.extract_lane(products, 0) + f32x4.extract_lane(products, 1) + f32x4.extract_lane(products, 2);
}

/** A pixel's last lane, in all four. */
export function lastLanes(pixel: v128): v128 {
  return f32x4.shuffle(pixel, pixel, 3, 3, 3, 3);
}

/** The colour of one pixel, with the last lane of another. */
export function colourWith(colour: v128, last: v128): v128 {
  return f32x4.shuffle(colour, last, 0, 1, 2, 7);
}

/** The sum of the three colours of each of four pixels. */
export function colourSums(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.add(firstsOf(a, b, c, d), secondsOf(a, b, c, d)), thirdsOf(a, b, c, d));
}
