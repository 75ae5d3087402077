import { floatAt, multiplySubtract } from '../shared/lanes';
import { NEGLIGIBLE } from './householder';
import { realDot } from './quaternion';
import { doubleAt } from './tridiagonal';

// The real counterpart of householder.ts. The matrix is held in full, with rows a multiple of 16 bytes apart.
// Each reflection is padded with zeros, so that whole vectors may run past its end.

function vectorsFor(floats: i32): i32 {
  return (floats + 3) >> 2;
}

/** target −= factor · source. */
function subtractScaled(target: usize, source: usize, vectors: i32, factor: f32): void {
  const factors = f32x4.splat(factor);
  for (let at: usize = 0; at < (vectors as usize) << 4; at += 16) {
    v128.store(target + at, multiplySubtract(factors, v128.load(source + at), v128.load(target + at)));
  }
}

function reflectBothSides(matrix: usize, stride: usize, v: usize, size: i32, w: usize): void {
  const vectors = vectorsFor(size);
  memory.fill(w, 0, stride);
  for (let row = 0; row < size; row++) {
    store<f32>(floatAt(w, row), realDot(matrix + (row as usize) * stride, v, vectors));
  }
  subtractScaled(w, v, vectors, 0.5 * realDot(v, w, vectors));
  for (let row = 0; row < size; row++) {
    subtractScaled(matrix + (row as usize) * stride, w, vectors, load<f32>(floatAt(v, row)));
    subtractScaled(matrix + (row as usize) * stride, v, vectors, load<f32>(floatAt(w, row)));
  }
}

export function tridiagonaliseReal(
  matrix: usize,
  n: i32,
  stride: u32,
  diagonal: usize,
  beside: usize,
  work: usize,
): void {
  for (let row = n - 1; row >= 0; row--) {
    const v = matrix + (row as usize) * stride;
    store<f64>(doubleAt(diagonal, row), load<f32>(floatAt(v, row)) as f64);
    memory.fill(floatAt(v, row), 0, v + stride - floatAt(v, row));
    if (row === 0) break;

    const squares = realDot(v, v, vectorsFor(row));
    const pivot = load<f32>(floatAt(v, row - 1));
    const norm = copysign<f32>(sqrt<f32>(squares), pivot);
    const scale: f32 = squares < NEGLIGIBLE ? 0 : 1 / sqrt<f32>(squares + norm * pivot);
    store<f64>(doubleAt(beside, row - 1), -norm as f64);
    store<f32>(floatAt(v, row - 1), pivot + norm);
    for (let at = v; at < floatAt(v, row); at += 4) store<f32>(at, scale * load<f32>(at));
    reflectBothSides(matrix, stride, v, row, work);
  }
}

/** Scales an eigenvector of the tridiagonal matrix, and takes it back through the reflections. */
export function reflectReal(out: usize, vector: usize, matrix: usize, n: i32, stride: u32, scale: f32): void {
  memory.fill(out, 0, stride);
  subtractScaled(out, vector, vectorsFor(n), -scale);
  for (let row = 1; row < n; row++) {
    const v = matrix + (row as usize) * stride;
    subtractScaled(out, v, vectorsFor(row), realDot(v, out, vectorsFor(row)));
  }
}
