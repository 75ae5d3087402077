import { floatAt, multiplyAdd, multiplySubtract, sumOfLanes } from '../shared/lanes';
import {
  conjugate,
  imaginarySum,
  iTimes,
  jTimes,
  kTimes,
  QUATERNION,
  quaternionAt,
  realDot,
  subtractProduct,
} from './quaternion';
import { doubleAt } from './tridiagonal';

// A Hermitian matrix of n × n is held as its upper triangle, column by column, with n quaternions to a column.

/** A sum of squares under this has lost its precision to underflow. */
export const NEGLIGIBLE: f32 = 1e-30;

/** p = A·v, over the leading `size` rows and columns. */
// prettier-ignore
function hermitianTimes(p: usize, matrix: usize, n: i32, v: usize, size: i32): void {
  for (let column = 0; column < size; column++) {
    const entries = quaternionAt(matrix, column * n);
    const end = (column as usize) * QUATERNION;
    const q = v128.load(v + end), iq = iTimes(q), jq = jTimes(q), kq = kTimes(q);
    let r = f32x4.mul(v128.load32_splat(entries + end), q), i = f32x4.splat(0), j = i, k = i;
    for (let at: usize = 0; at < end; at += QUATERNION) {
      const above = v128.load(v + at), entry = entries + at;
      let sum = v128.load(p + at), part = v128.load32_splat(entry);
      r = multiplyAdd(part, above, r); sum = multiplyAdd(part, q, sum);
      part = v128.load32_splat(entry, 4);
      i = multiplyAdd(part, above, i); sum = multiplyAdd(part, iq, sum);
      part = v128.load32_splat(entry, 8);
      j = multiplyAdd(part, above, j); sum = multiplyAdd(part, jq, sum);
      part = v128.load32_splat(entry, 12);
      k = multiplyAdd(part, above, k);
      v128.store(p + at, multiplyAdd(part, kq, sum));
    }
    v128.store(p + end, f32x4.sub(r, imaginarySum(i, j, k)));
  }
}

/** A −= v·wᴴ + w·vᴴ. */
// prettier-ignore
function subtractOuterProducts(matrix: usize, n: i32, v: usize, w: usize, size: i32): void {
  for (let column = 0; column < size; column++) {
    const entries = quaternionAt(matrix, column * n);
    const end = (column as usize) * QUATERNION;
    const p = conjugate(v128.load(w + end)), ip = iTimes(p), jp = jTimes(p), kp = kTimes(p);
    const q = conjugate(v128.load(v + end)), iq = iTimes(q), jq = jTimes(q), kq = kTimes(q);
    for (let at: usize = 0; at <= end; at += QUATERNION) {
      const entry = subtractProduct(v128.load(entries + at), v + at, p, ip, jp, kp);
      v128.store(entries + at, subtractProduct(entry, w + at, q, iq, jq, kq));
    }
  }
}

/** A ← PAP, for the reflection P = I − v·vᴴ. */
function reflectBothSides(matrix: usize, n: i32, v: usize, size: i32, w: usize): void {
  hermitianTimes(w, matrix, n, v, size);
  const half = f32x4.splat(0.5 * realDot(v, w, size));
  for (let at: usize = 0; at < (size as usize) * QUATERNION; at += QUATERNION) {
    v128.store(w + at, multiplySubtract(half, v128.load(v + at), v128.load(w + at)));
  }
  subtractOuterProducts(matrix, n, v, w, size);
}

/**
 * Reduces a Hermitian matrix to a real tridiagonal one, given as doubles. Each column is left holding the
 * reflection that cleared it, and `phases` the unit quaternions that make the result real. `work` holds n quaternions.
 */
export function tridiagonalise(
  matrix: usize,
  n: i32,
  diagonal: usize,
  beside: usize,
  phases: usize,
  work: usize,
): void {
  let phase = f32x4(1, 0, 0, 0);
  for (let column = n - 1; column >= 0; column--) {
    const v = quaternionAt(matrix, column * n);
    store<f64>(doubleAt(diagonal, column), load<f32>(quaternionAt(v, column)) as f64);
    v128.store(quaternionAt(phases, column), phase);
    if (column === 0) break;

    const squares = realDot(v, v, column);
    if (squares < NEGLIGIBLE) {
      store<f64>(doubleAt(beside, column - 1), 0);
      memory.fill(v, 0, (column as usize) * QUATERNION);
      continue;
    }
    const norm = sqrt<f32>(squares);
    const pivot = v128.load(quaternionAt(v, column - 1));
    const pivotSquares = sumOfLanes(f32x4.mul(pivot, pivot));
    const length = sqrt<f32>(pivotSquares);
    const direction =
      pivotSquares > NEGLIGIBLE * 1e-6 ? f32x4.div(pivot, f32x4.splat(length)) : f32x4(1, 0, 0, 0);
    store<f64>(doubleAt(beside, column - 1), norm as f64);
    v128.store(work, direction);
    phase = subtractProduct(f32x4.splat(0), work, phase, iTimes(phase), jTimes(phase), kTimes(phase));

    v128.store(quaternionAt(v, column - 1), multiplyAdd(direction, f32x4.splat(norm), pivot));
    const scale = f32x4.splat(1 / sqrt<f32>(squares + norm * length));
    for (let at = v; at < quaternionAt(v, column); at += QUATERNION) {
      v128.store(at, f32x4.mul(v128.load(at), scale));
    }
    reflectBothSides(matrix, n, v, column, work);
  }
}

/** Turns a real eigenvector of the tridiagonal matrix into quaternions, ready for `reflect`. */
export function placeVector(out: usize, real: usize, phases: usize, n: i32, scale: f32): void {
  for (let at = 0; at < n; at++) {
    const value = f32x4.splat(scale * load<f32>(floatAt(real, at)));
    v128.store(quaternionAt(out, at), f32x4.mul(value, v128.load(quaternionAt(phases, at))));
  }
}

/** Takes vectors back through the reflections of `tridiagonalise`, two at a time. An odd last one is done twice. */
// prettier-ignore
export function reflect(vectors: usize, count: i32, matrix: usize, n: i32): void {
  for (let column = 1; column < n; column++) {
    const v = quaternionAt(matrix, column * n);
    const end = (column as usize) * QUATERNION;
    for (let vector = 0; vector < count; vector += 2) {
      const first = quaternionAt(vectors, vector * n), second = vector + 1 < count ? quaternionAt(first, n) : first;
      let r0 = f32x4.splat(0), i0 = r0, j0 = r0, k0 = r0, r1 = r0, i1 = r0, j1 = r0, k1 = r0;
      for (let at: usize = 0; at < end; at += QUATERNION) {
        const b0 = v128.load(first + at), b1 = v128.load(second + at);
        let part = v128.load32_splat(v + at);
        r0 = multiplyAdd(part, b0, r0); r1 = multiplyAdd(part, b1, r1);
        part = v128.load32_splat(v + at, 4);
        i0 = multiplyAdd(part, b0, i0); i1 = multiplyAdd(part, b1, i1);
        part = v128.load32_splat(v + at, 8);
        j0 = multiplyAdd(part, b0, j0); j1 = multiplyAdd(part, b1, j1);
        part = v128.load32_splat(v + at, 12);
        k0 = multiplyAdd(part, b0, k0); k1 = multiplyAdd(part, b1, k1);
      }
      const p = f32x4.sub(r0, imaginarySum(i0, j0, k0)), ip = iTimes(p), jp = jTimes(p), kp = kTimes(p);
      const q = f32x4.sub(r1, imaginarySum(i1, j1, k1)), iq = iTimes(q), jq = jTimes(q), kq = kTimes(q);
      for (let at: usize = 0; at < end; at += QUATERNION) {
        let b0 = v128.load(first + at), b1 = v128.load(second + at), part = v128.load32_splat(v + at);
        b0 = multiplySubtract(part, p, b0); b1 = multiplySubtract(part, q, b1);
        part = v128.load32_splat(v + at, 4);
        b0 = multiplySubtract(part, ip, b0); b1 = multiplySubtract(part, iq, b1);
        part = v128.load32_splat(v + at, 8);
        b0 = multiplySubtract(part, jp, b0); b1 = multiplySubtract(part, jq, b1);
        part = v128.load32_splat(v + at, 12);
        v128.store(first + at, multiplySubtract(part, kp, b0));
        v128.store(second + at, multiplySubtract(part, kq, b1));
      }
    }
  }
}
