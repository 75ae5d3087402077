import { multiplyAdd } from '../shared/lanes';
import { forward } from './dct';
import { BLOCK, LINE, PIXEL } from './records';

function transform(block: usize, spare: usize): void {
  forward(block, LINE, PIXEL, spare, LINE, PIXEL, 8);
  forward(spare, PIXEL, LINE, block, PIXEL, LINE, 8);
}

/**
 * Compares two blocks of 8 × 8 that show the same, and spoils them. `squares` gets half the squared DCT coefficients
 * of their difference. `summary` gets three quaternions: their mean, and the variances of their sum and difference, halved.
 */
export function measureBlocks(first: usize, second: usize, squares: usize, summary: usize): void {
  transform(first, squares);
  transform(second, squares);
  let detail = f32x4.splat(0);
  let noise = f32x4.splat(0);
  for (let at = PIXEL; at < BLOCK; at += PIXEL) {
    const sum = f32x4.add(v128.load(first + at), v128.load(second + at));
    const difference = f32x4.sub(v128.load(first + at), v128.load(second + at));
    const square = f32x4.mul(f32x4.mul(difference, difference), f32x4.splat(0.5));
    v128.store(squares + at, square);
    detail = multiplyAdd(sum, sum, detail);
    noise = f32x4.add(noise, square);
  }
  v128.store(summary, f32x4.div(f32x4.add(v128.load(first), v128.load(second)), f32x4.splat(16)));
  v128.store(summary, f32x4.div(detail, f32x4.splat(126)), PIXEL);
  v128.store(summary, f32x4.div(noise, f32x4.splat(63)), 2 * PIXEL);
}
