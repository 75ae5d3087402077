// Borgefors' chamfer distance, in two passes.
import { floatAt } from '../shared/lanes';

const DIAGONAL: f32 = 1.41421356;

/** The bytes of a row in the scratch: whole vectors, and one more that stays far from everything. */
function strideOf(width: i32): usize {
  return (((width + 7) >> 2) as usize) << 4;
}

export function distanceBytes(width: i32, height: i32): u32 {
  return (height + 2) * strideOf(width) + 32;
}

/** Four distances, lowered to what the row at `behind` offers. */
function fromRow(own: v128, behind: usize): v128 {
  const slanted = f32x4.add(f32x4.pmin(v128.load(behind - 4), v128.load(behind, 4)), f32x4.splat(DIAGONAL));
  return f32x4.pmin(own, f32x4.pmin(slanted, f32x4.add(v128.load(behind), f32x4.splat(1))));
}

function fromLeft(own: v128, left: v128): v128 {
  own = f32x4.pmin(own, f32x4.add(f32x4.shuffle(own, own, 0, 0, 1, 2), f32x4.splat(1)));
  own = f32x4.pmin(own, f32x4.add(f32x4.shuffle(own, own, 0, 1, 0, 1), f32x4.splat(2)));
  return f32x4.pmin(own, f32x4.add(f32x4.shuffle(left, left, 3, 3, 3, 3), f32x4(1, 2, 3, 4)));
}

function fromRight(own: v128, right: v128): v128 {
  own = f32x4.pmin(own, f32x4.add(f32x4.shuffle(own, own, 1, 2, 3, 3), f32x4.splat(1)));
  own = f32x4.pmin(own, f32x4.add(f32x4.shuffle(own, own, 2, 3, 2, 3), f32x4.splat(2)));
  return f32x4.pmin(own, f32x4.add(f32x4.shuffle(right, right, 0, 0, 0, 0), f32x4(4, 3, 2, 1)));
}

/** Sets `distances` to how far each pixel is from the nearest of a bitmap, or to the two sides' sum if there is none. */
export function measureDistances(
  set: usize,
  width: i32,
  height: i32,
  distances: usize,
  scratch: usize,
): void {
  const stride = strideOf(width);
  const far = f32x4.splat((width + height) as f32);
  const origin = scratch + 16 + stride;
  for (let at = scratch, end = at + distanceBytes(width, height); at < end; at += 16) v128.store(at, far);
  for (let y = 0; y < height; y++, set += width) {
    let latest = far;
    for (let x = 0, at = origin + y * stride; x < width; x += 4, at += 16) {
      const bytes = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(set + x)));
      const isInRow = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(width - x));
      const own = v128.andnot(far, v128.and(i32x4.ne(bytes, i32x4.splat(0)), isInRow));
      v128.store(at, (latest = fromLeft(fromRow(own, at - stride), latest)));
    }
  }
  for (let y = height - 1; y >= 0; y--) {
    const row = origin + y * stride;
    let latest = far;
    for (let at = row + stride - 32; at >= row; at -= 16)
      v128.store(at, (latest = fromRight(fromRow(v128.load(at), at + stride), latest)));
  }
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 4)
      v128.store(floatAt(distances, y * width + x), v128.load(floatAt(origin + y * stride, x)));
  }
}
