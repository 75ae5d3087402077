import { floatAt } from '../shared/lanes';
import { doubleAt } from './tridiagonal';

/** The squared cosine under which two rows count as perpendicular. */
const PERPENDICULAR = 1e-15;
const MAXIMUM_SWEEPS = 30;

function dot(a: usize, b: usize, count: i32): f64 {
  let sum = 0.0;
  for (let at = 0; at < count; at++) sum += load<f64>(doubleAt(a, at)) * load<f64>(doubleAt(b, at));
  return sum;
}

function rotate(a: usize, b: usize, count: i32, cosine: f64, sine: f64): void {
  for (let at = 0; at < count; at++) {
    const first = load<f64>(doubleAt(a, at));
    const second = load<f64>(doubleAt(b, at));
    store<f64>(doubleAt(a, at), cosine * first - sine * second);
    store<f64>(doubleAt(b, at), sine * first + cosine * second);
  }
}

/** Makes each pair of rows perpendicular in turn, and does the same to `turns`. False if all were already. */
function jacobiSweep(d: usize, turns: usize, rows: i32, columns: i32): bool {
  let turned = false;
  for (let first = 0; first < rows; first++) {
    for (let second = first + 1; second < rows; second++) {
      const a = doubleAt(d, first * columns);
      const b = doubleAt(d, second * columns);
      const aa = dot(a, a, columns);
      const bb = dot(b, b, columns);
      const ab = dot(a, b, columns);
      if (!(ab * ab > PERPENDICULAR * aa * bb)) continue;
      const gap = (bb - aa) / (2 * ab);
      const tangent = 1 / (gap + copysign<f64>(sqrt<f64>(1 + gap * gap), gap));
      const cosine = 1 / sqrt<f64>(1 + tangent * tangent);
      rotate(a, b, columns, cosine, cosine * tangent);
      rotate(doubleAt(turns, first * rows), doubleAt(turns, second * rows), rows, cosine, cosine * tangent);
      turned = true;
    }
  }
  return turned;
}

/**
 * T ← UVᵀ, where UΣVᵀ = α·D + ρ·T, by one-sided Jacobi. D is doubles and is spoilt; `turns` holds rows² doubles.
 * If that matrix is singular, T stays as it is.
 */
export function orthonormalise(
  t: usize,
  d: usize,
  rows: i32,
  columns: i32,
  alpha: f64,
  rho: f64,
  turns: usize,
): void {
  for (let at = 0; at < rows * columns; at++) {
    const sum = alpha * load<f64>(doubleAt(d, at)) + rho * (load<f32>(floatAt(t, at)) as f64);
    store<f64>(doubleAt(d, at), sum);
  }
  for (let at = 0; at < rows * rows; at++) store<f64>(doubleAt(turns, at), at % (rows + 1) === 0 ? 1 : 0);
  for (let sweeps = 0; sweeps < MAXIMUM_SWEEPS; sweeps++) if (!jacobiSweep(d, turns, rows, columns)) break;

  for (let row = 0; row < rows; row++) {
    const values = doubleAt(d, row * columns);
    const sigma = sqrt<f64>(dot(values, values, columns));
    if (!(sigma > 0)) return;
    for (let at = doubleAt(turns, row * rows); at < doubleAt(turns, (row + 1) * rows); at += 8) {
      store<f64>(at, load<f64>(at) / sigma);
    }
  }
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      let sum = 0.0;
      for (let k = 0; k < rows; k++) {
        sum += load<f64>(doubleAt(turns, k * rows + row)) * load<f64>(doubleAt(d, k * columns + column));
      }
      store<f32>(floatAt(t, row * columns + column), sum as f32);
    }
  }
}
