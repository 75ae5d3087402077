// A first-order recursive (exponential) filter, run forwards and backwards along each axis.
import { mix } from '../shared/flow';
import { multiplyAdd } from '../shared/lanes';
import { Image, scaled } from './image';

function smearRows(pixels: usize, stride: isize, rowBytes: usize, rows: i32, keep: f32): void {
  for (let row = 1; row < rows; row++) {
    pixels += stride;
    for (let at = pixels; at < pixels + rowBytes; at += 16)
      v128.store(at, mix(v128.load(at), v128.load(at - stride), keep));
  }
}

function smearColumns(pixels: usize, step: isize, stride: usize, columns: i32, rows: i32, keep: f32): void {
  // Column by column, so that the rows' recurrences overlap in the processor.
  for (let column = 1; column < columns; column++) {
    pixels += step;
    for (let row = 0, at = pixels; row < rows; row++, at += stride)
      v128.store(at, mix(v128.load(at), v128.load(at - step), keep));
  }
}

const ROWS_AT_ONCE = 16;

/**
 * Blurs `pixels`, which have the shape of `image`, with a kernel that falls by `keep` at each step.
 * Its tails never end, so a weighted mean is defined deep inside a hole. Add a tiny constant to the pixels
 * first: tails that fade into denormal numbers are slow.
 */
export function blur(image: Image, pixels: usize, keep: f32): void {
  const stride = image.stride;
  for (let row = 0; row < image.height; row += ROWS_AT_ONCE) {
    const rows = min(ROWS_AT_ONCE, image.height - row);
    smearColumns(pixels + image.offset(0, row), 16, stride, image.width, rows, keep);
    smearColumns(pixels + image.offset(image.width - 1, row), -16, stride, image.width, rows, keep);
  }
  smearRows(pixels, stride as isize, stride, image.height, keep);
  smearRows(pixels + image.offset(0, image.height - 1), -(stride as isize), stride, image.height, keep);
}

export const TINY: f32 = 1e-18;

function columnSum(at: usize, up: usize, down: usize): v128 {
  return multiplyAdd(v128.load(at), f32x4.splat(2), f32x4.add(v128.load(at - up), v128.load(at + down)));
}

/** Sets `to` to the 3 × 3 binomial mean of `from`. Both have the shape of `image`. */
export function smooth(image: Image, from: usize, to: usize): void {
  const stride = image.stride;
  for (let row = 0, rows = image.height; row < rows; row++) {
    const up = row > 0 ? stride : 0;
    const down = row + 1 < rows ? stride : 0;
    let middle = columnSum(from, up, down);
    let left = middle;
    for (const end = from + stride; from < end; from += 16, to += 16) {
      const right = from + 16 < end ? columnSum(from + 16, up, down) : middle;
      v128.store(to, scaled(multiplyAdd(middle, f32x4.splat(2), f32x4.add(left, right)), 1 / 16));
      left = middle;
      middle = right;
    }
  }
}
