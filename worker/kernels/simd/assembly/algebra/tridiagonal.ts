import { floatAt, multiplyAdd, multiplySubtract } from '../shared/lanes';

/** The matrix came from floats, so a coupling this small beside its neighbours is rounding error. */
const PRECISION = 1e-7;
const MAXIMUM_SWEEPS = 40;

export function doubleAt(base: usize, index: i32): usize {
  return base + ((index as usize) << 3);
}

function entry(base: usize, index: i32): f64 {
  return load<f64>(doubleAt(base, index));
}

function rotateRows(upper: usize, stride: usize, cosine: f64, sine: f64): void {
  const c = f32x4.splat(cosine as f32);
  const s = f32x4.splat(sine as f32);
  for (let at = upper; at < upper + stride; at += 16) {
    const a = v128.load(at);
    const b = v128.load(at + stride);
    v128.store(at, multiplySubtract(s, b, f32x4.mul(c, a)));
    v128.store(at + stride, multiplyAdd(s, a, f32x4.mul(c, b)));
  }
}

/** One implicit QL step with Wilkinson's shift, over the rows from `top` to `bottom`. */
function sweep(diagonal: usize, beside: usize, top: i32, bottom: i32, basis: usize, stride: usize): void {
  const coupling = entry(beside, top);
  const gap = 0.5 * (entry(diagonal, top + 1) - entry(diagonal, top));
  const reach = gap + copysign<f64>(sqrt<f64>(gap * gap + coupling * coupling), gap);
  let pivot = entry(diagonal, bottom) - entry(diagonal, top) + (coupling * coupling) / reach;
  let sine = 1.0;
  let cosine = 1.0;
  let moved = 0.0;
  for (let row = bottom - 1; row >= top; row--) {
    const bulge = sine * entry(beside, row);
    const kept = cosine * entry(beside, row);
    const length = sqrt<f64>(bulge * bulge + pivot * pivot);
    store<f64>(doubleAt(beside, row + 1), length);
    sine = bulge / length;
    cosine = pivot / length;
    const below = entry(diagonal, row + 1) - moved;
    const turn = (entry(diagonal, row) - below) * sine + 2 * kept * cosine;
    moved = sine * turn;
    store<f64>(doubleAt(diagonal, row + 1), below + moved);
    pivot = cosine * turn - kept;
    rotateRows(basis + (row as usize) * stride, stride, cosine, sine);
  }
  store<f64>(doubleAt(diagonal, top), entry(diagonal, top) - moved);
  store<f64>(doubleAt(beside, top), pivot);
  store<f64>(doubleAt(beside, bottom), 0);
}

function isCoupled(diagonal: usize, beside: usize, row: i32): bool {
  const scale = abs<f64>(entry(diagonal, row)) + abs<f64>(entry(diagonal, row + 1));
  return abs<f64>(entry(beside, row)) > PRECISION * scale;
}

/**
 * Leaves the eigenvalues of a symmetric tridiagonal matrix on its diagonal, in no order, and the eigenvectors
 * in the rows of `basis`, as floats. The stride is a multiple of 16, and `beside` has room for n doubles.
 */
export function diagonalise(diagonal: usize, beside: usize, n: i32, basis: usize, stride: u32): void {
  memory.fill(basis, 0, (n as usize) * stride);
  for (let row = 0; row < n; row++) store<f32>(floatAt(basis + (row as usize) * stride, row), 1);
  for (let top = 0; top < n - 1; top++) {
    for (let sweeps = 0; sweeps < MAXIMUM_SWEEPS; sweeps++) {
      let bottom = top;
      while (bottom < n - 1 && isCoupled(diagonal, beside, bottom)) bottom++;
      if (bottom === top) break;
      sweep(diagonal, beside, top, bottom, basis, stride);
    }
  }
}
