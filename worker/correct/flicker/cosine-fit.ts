import { factorise, solve } from '../cholesky';

// Fits slope(x, y) · level + offset(x, y) to sums that were taken over the cells of a picture. Both are sums of a few
// cosines, whose amplitudes are expected to fall with their frequency.

export const CELL_COLUMNS = 16;
export const CELL_ROWS = 12;
export const CELLS = CELL_COLUMNS * CELL_ROWS;
const [ACROSS, DOWN] = [6, 4];
const TERMS = ACROSS * DOWN;
const UNKNOWNS = 2 * TERMS;
/** The standard deviations of the lowest cosines, where 1 is white. */
const SLOPE_PRIOR = 0.05;
const OFFSET_PRIOR = 0.03;

/** The cosines at a place, where the picture spans 0 to 1. */
export const cosinesAt = (x: number, y: number): Float64Array =>
  Float64Array.from(
    { length: TERMS },
    (_, term) => Math.cos(Math.PI * x * (term % ACROSS)) * Math.cos(Math.PI * y * Math.floor(term / ACROSS)),
  );

export const CELL_COSINES = Array.from({ length: CELLS }, (_, cell) =>
  cosinesAt(
    ((cell % CELL_COLUMNS) + 0.5) / CELL_COLUMNS,
    (Math.floor(cell / CELL_COLUMNS) + 0.5) / CELL_ROWS,
  ),
);

/** The offset and the slope where the cosines were taken. */
export function evaluate(amplitudes: Float64Array, cosines: Float64Array): [offset: number, slope: number] {
  let [offset, slope] = [0, 0];
  for (let term = 0; term < TERMS; term++) {
    offset += amplitudes[2 * term] * cosines[term];
    slope += amplitudes[2 * term + 1] * cosines[term];
  }
  return [offset, slope];
}

/** The Cholesky factor of the normal equations, from each cell's sums of weight, weight · level and weight · level². */
export function normalEquations(moments: Float64Array): Float64Array {
  const n = UNKNOWNS;
  const matrix = new Float64Array(n * n);
  CELL_COSINES.forEach((cosines, cell) => {
    const [weight, level, square] = [moments[3 * cell], moments[3 * cell + 1], moments[3 * cell + 2]];
    for (let i = 0; i < TERMS; i++) {
      for (let j = 0, at = 2 * i * n; j <= i; j++, at += 2) {
        const product = cosines[i] * cosines[j];
        matrix[at] += product * weight;
        matrix[at + 1] += product * level;
        matrix[at + n] += product * level;
        matrix[at + n + 1] += product * square;
      }
    }
  });
  for (let i = 0; i < n; i++) {
    const frequency = ((i >> 1) % ACROSS) ** 2 + Math.floor((i >> 1) / ACROSS) ** 2;
    matrix[i * n + i] += (0.1 + frequency) ** 2 / (i % 2 ? SLOPE_PRIOR : OFFSET_PRIOR) ** 2;
  }
  return factorise(matrix, n);
}

/** The amplitudes, from each cell's sums of weight · value and weight · level · value. */
export function amplitudesOf(factor: Float64Array, sums: Float64Array): Float64Array {
  const n = UNKNOWNS;
  const x = new Float64Array(n);
  CELL_COSINES.forEach((cosines, cell) => {
    for (let i = 0; i < n; i++) x[i] += cosines[i >> 1] * sums[2 * cell + (i & 1)];
  });
  return solve(factor, x);
}
