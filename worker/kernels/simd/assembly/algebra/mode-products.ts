import { multiplyAdd, sumOfLanes } from '../shared/lanes';
import { doubleAt } from './tridiagonal';

// These work on `bytes` of each slice, a multiple of 64. Slices lie `stride` apart.
// Where a tile overhangs the last row, it computes that row again.

function rowAt(base: usize, row: i32, rows: i32, stride: usize): usize {
  return base + (min(row, rows - 1) as usize) * stride;
}

function addTo(sum: usize, lanes: v128): void {
  store<f64>(sum, load<f64>(sum) + (sumOfLanes(lanes) as f64));
}

/** Slice i of `out` = Σₖ A[i][k] · slice k of `tensor`, in tiles of two slices by sixteen floats. */
// prettier-ignore
export function multiply(
  out: usize, tensor: usize, stride: u32, bytes: u32,
  a: usize, aDown: u32, aAcross: u32, rows: i32, depth: i32,
): void {
  for (let at: usize = 0; at < bytes; at += 64) {
    for (let row = 0; row < rows; row += 2) {
      let p0 = f32x4.splat(0), p1 = p0, p2 = p0, p3 = p0, q0 = p0, q1 = p0, q2 = p0, q3 = p0;
      const below = row + 1 < rows ? aDown : 0;
      let weights = a + (row as usize) * aDown, source = tensor + at, remaining = depth;
      do {
        const p = v128.load32_splat(weights), q = v128.load32_splat(weights + below);
        let values = v128.load(source);
        p0 = multiplyAdd(p, values, p0); q0 = multiplyAdd(q, values, q0);
        values = v128.load(source, 16);
        p1 = multiplyAdd(p, values, p1); q1 = multiplyAdd(q, values, q1);
        values = v128.load(source, 32);
        p2 = multiplyAdd(p, values, p2); q2 = multiplyAdd(q, values, q2);
        values = v128.load(source, 48);
        p3 = multiplyAdd(p, values, p3); q3 = multiplyAdd(q, values, q3);
        weights += aAcross;
        source += stride;
      } while (--remaining);
      const upper = rowAt(out + at, row, rows, stride), lower = rowAt(out + at, row + 1, rows, stride);
      v128.store(upper, p0); v128.store(upper, p1, 16); v128.store(upper, p2, 32); v128.store(upper, p3, 48);
      v128.store(lower, q0); v128.store(lower, q1, 16); v128.store(lower, q2, 32); v128.store(lower, q3, 48);
    }
  }
}

/** Adds the dot product of slice i of A and slice j of B to the double sums[i][j]. */
// prettier-ignore
export function correlate(
  sums: usize, a: usize, rows: i32, b: usize, columns: i32, stride: u32, bytes: u32,
): void {
  for (let column = 0; column < columns; column += 4) {
    const b0 = rowAt(b, column, columns, stride), b1 = rowAt(b, column + 1, columns, stride);
    const b2 = rowAt(b, column + 2, columns, stride), b3 = rowAt(b, column + 3, columns, stride);
    for (let row = 0; row < rows; row += 2) {
      const upper = rowAt(a, row, rows, stride), lower = rowAt(a, row + 1, rows, stride);
      let p0 = f32x4.splat(0), p1 = p0, p2 = p0, p3 = p0, q0 = p0, q1 = p0, q2 = p0, q3 = p0;
      let at: usize = 0;
      do {
        const p = v128.load(upper + at), q = v128.load(lower + at);
        let values = v128.load(b0 + at);
        p0 = multiplyAdd(p, values, p0); q0 = multiplyAdd(q, values, q0);
        values = v128.load(b1 + at);
        p1 = multiplyAdd(p, values, p1); q1 = multiplyAdd(q, values, q1);
        values = v128.load(b2 + at);
        p2 = multiplyAdd(p, values, p2); q2 = multiplyAdd(q, values, q2);
        values = v128.load(b3 + at);
        p3 = multiplyAdd(p, values, p3); q3 = multiplyAdd(q, values, q3);
        at += 16;
      } while (at < bytes);
      const target = doubleAt(sums, row * columns + column);
      addToRow(target, columns - column, p0, p1, p2, p3);
      if (row + 1 < rows) addToRow(doubleAt(target, columns), columns - column, q0, q1, q2, q3);
    }
  }
}

function addToRow(sums: usize, room: i32, first: v128, second: v128, third: v128, fourth: v128): void {
  addTo(sums, first);
  if (room > 1) addTo(sums + 8, second);
  if (room > 2) addTo(sums + 16, third);
  if (room > 3) addTo(sums + 24, fourth);
}

/** Moves the four floats at `x` towards `model`, but for those whose byte at `observed` is 255. Gives the move. */
function moveMissing(x: usize, observed: usize, model: v128, step: v128): v128 {
  const keep = i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(v128.load32_zero(observed)));
  const before = v128.load(x);
  const move = v128.andnot(f32x4.mul(step, f32x4.sub(model, before)), keep);
  v128.store(x, f32x4.add(before, move));
  return move;
}

function addSquares(sum: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(sum, multiplyAdd(a, a, multiplyAdd(b, b, multiplyAdd(c, c, f32x4.mul(d, d)))));
}

/**
 * X += step · (Z ×₃ Tᵀ − X) where X is not observed. `observed` has a byte for each float of X.
 * Adds ‖ΔX‖² and the former ‖X‖² to the two doubles at `sums`.
 */
// prettier-ignore
export function fillMissing(
  x: usize, observed: usize, z: usize, stride: u32, bytes: u32,
  t: usize, rank: i32, slices: i32, step: f32, sums: usize,
): void {
  const steps = f32x4.splat(step), across = (slices as usize) << 2;
  for (let slice: usize = 0; slice < (slices as usize); slice++) {
    let moves = f32x4.splat(0), squares = moves;
    for (let at: usize = 0; at < bytes; at += 64) {
      const target = x + slice * stride + at, mask = observed + ((slice * stride + at) >> 2);
      squares = addSquares(squares, v128.load(target), v128.load(target, 16), v128.load(target, 32), v128.load(target, 48));
      if (i8x16.all_true(v128.load(mask))) continue;
      let w0 = f32x4.splat(0), w1 = w0, w2 = w0, w3 = w0;
      let weights = t + (slice << 2), source = z + at, remaining = rank;
      do {
        const weight = v128.load32_splat(weights);
        w0 = multiplyAdd(weight, v128.load(source), w0);
        w1 = multiplyAdd(weight, v128.load(source, 16), w1);
        w2 = multiplyAdd(weight, v128.load(source, 32), w2);
        w3 = multiplyAdd(weight, v128.load(source, 48), w3);
        weights += across;
        source += stride;
      } while (--remaining);
      moves = addSquares(
        moves,
        moveMissing(target, mask, w0, steps), moveMissing(target + 16, mask + 4, w1, steps),
        moveMissing(target + 32, mask + 8, w2, steps), moveMissing(target + 48, mask + 12, w3, steps),
      );
    }
    addTo(sums, moves);
    addTo(sums + 8, squares);
  }
}
