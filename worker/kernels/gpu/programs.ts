import { quotient, type Cell, type Floats } from './cell';
import { DENOISE_HELPERS, DENOISE_PROGRAMS } from './denoise-programs';

// gpu.js compiles these functions from their source text, so they use numbers, loops and each other, and nothing else.
// Each computes one float. A tensor is [slice][row][4 · column + part], and T is [problem][row][column].
// The problems of a batch follow one another along the first index.

function logistic(z: number): number {
  return 1 / (1 + Math.exp(-Math.max(-40, Math.min(40, z))));
}

/** `code` is from ACTIVATION_CODES. */
function phiOf(code: number, z: number): number {
  if (code === 0) return 2 * logistic(2 * z) - 1;
  if (code === 1) return logistic(z);
  if (code === 4) return z * logistic(z);
  if (z > 0) return z;
  if (code === 2) return 0;
  return Math.exp(z) - 1;
}

function slopeOf(code: number, z: number, value: number): number {
  if (code === 0) return 1 - value * value;
  if (code === 1) return value - value * value;
  if (code === 4) return value + logistic(z) * (1 - value);
  if (z > 0) return 1;
  if (code === 2) return 0;
  return value + 1;
}

/** One part of the quaternion product (a + bi + cj + dk)(e + fi + gj + hk). */
// prettier-ignore
function productPart(
  part: number, a: number, b: number, c: number, d: number, e: number, f: number, g: number, h: number,
): number {
  if (part === 0) return a * e - b * f - c * g - d * h;
  if (part === 1) return a * f + b * e + c * h - d * g;
  if (part === 2) return a * g - b * h + c * e + d * f;
  return a * h + b * g - c * f + d * e;
}

function copy(this: Cell, source: Floats): number {
  return source[this.thread.z][this.thread.y][this.thread.x];
}

function transform(this: Cell, x: Floats, t: Floats, rank: number, slices: number): number {
  const problem = quotient(this.thread.z, rank);
  const axis = this.thread.z - problem * rank;
  let sum = 0;
  for (let k = 0; k < slices; k++)
    sum += t[problem][axis][k] * x[problem * slices + k][this.thread.y][this.thread.x];
  return sum;
}

function transformBack(this: Cell, z: Floats, t: Floats, rank: number, slices: number): number {
  const problem = quotient(this.thread.z, slices);
  const slice = this.thread.z - problem * slices;
  let sum = 0;
  for (let k = 0; k < rank; k++)
    sum += t[problem][k][slice] * z[problem * rank + k][this.thread.y][this.thread.x];
  return sum;
}

function fillMissing(this: Cell, x: Floats, observed: Floats, model: Floats, rate: number): number {
  const before = x[this.thread.z][this.thread.y][this.thread.x];
  if (observed[this.thread.z][this.thread.y][this.thread.x] > 0) return before;
  return before + rate * (model[this.thread.z][this.thread.y][this.thread.x] - before);
}

/** For each row, ‖after − before‖² and then ‖before‖². */
function change(this: Cell, before: Floats, after: Floats, width: number): number {
  let sum = 0;
  for (let k = 0; k < width; k++) {
    let value = before[this.thread.z][this.thread.y][k];
    if (this.thread.x === 0) value -= after[this.thread.z][this.thread.y][k];
    sum += value * value;
  }
  return sum;
}

function activate(this: Cell, y: Floats, z: Floats, code: number, rate: number): number {
  const before = y[this.thread.z][this.thread.y][this.thread.x];
  return before + rate * (phiOf(code, z[this.thread.z][this.thread.y][this.thread.x]) - before);
}

/** The same three safeguarded Gauss–Newton steps as the SIMD kernel. */
function fit(
  this: Cell,
  z: Floats,
  goal: Floats,
  y: Floats,
  code: number,
  pull: number,
  weight: number,
): number {
  let best = z[this.thread.z][this.thread.y][this.thread.x];
  const centre = best + pull * (goal[this.thread.z][this.thread.y][this.thread.x] - best);
  const wanted = y[this.thread.z][this.thread.y][this.thread.x];
  let lowest = 0;
  let move = 0;
  for (let tried = 0; tried < 4; tried++) {
    const trial = best - move;
    const value = phiOf(code, trial);
    const cost = (trial - centre) * (trial - centre) + weight * (value - wanted) * (value - wanted);
    if (tried === 0 || cost <= lowest) {
      const slope = slopeOf(code, trial, value);
      best = trial;
      lowest = cost;
      move = (trial - centre + weight * slope * (value - wanted)) / (1 + weight * slope * slope);
    } else {
      move *= 0.25;
    }
  }
  return best;
}

/** A₍₃₎B₍₃₎ᵀ over each row of pixels on its own, as [problem · rows + row][slice of A][slice of B]. */
// prettier-ignore
function correlate(
  this: Cell, a: Floats, b: Floats, slicesOfA: number, slicesOfB: number, rows: number, width: number,
): number {
  const problem = quotient(this.thread.z, rows);
  const row = this.thread.z - problem * rows;
  const first = problem * slicesOfA + this.thread.y;
  const second = problem * slicesOfB + this.thread.x;
  let sum = 0;
  for (let k = 0; k < width; k++) sum += a[first][row][k] * b[second][row][k];
  return sum;
}

/** HHᴴ, column by column. */
// prettier-ignore
function gram(this: Cell, h: Floats, columns: number): number {
  const s = this.thread.z, j = this.thread.y;
  const i = quotient(this.thread.x, 4);
  const part = this.thread.x - 4 * i;
  let sum = 0;
  for (let k = 0; k < columns; k++) {
    sum += productPart(
      part,
      h[s][i][4 * k], h[s][i][4 * k + 1], h[s][i][4 * k + 2], h[s][i][4 * k + 3],
      h[s][j][4 * k], -h[s][j][4 * k + 1], -h[s][j][4 * k + 2], -h[s][j][4 * k + 3],
    );
  }
  return sum;
}

/** UᴴH, where each row of `u` is a column of U. */
// prettier-ignore
function project(this: Cell, u: Floats, h: Floats, rows: number): number {
  const s = this.thread.z, i = this.thread.y;
  const j = 4 * quotient(this.thread.x, 4);
  const part = this.thread.x - j;
  let sum = 0;
  for (let k = 0; k < rows; k++) {
    sum += productPart(
      part,
      u[s][i][4 * k], -u[s][i][4 * k + 1], -u[s][i][4 * k + 2], -u[s][i][4 * k + 3],
      h[s][k][j], h[s][k][j + 1], h[s][k][j + 2], h[s][k][j + 3],
    );
  }
  return sum;
}

/** UC, over the first `count` columns of U. */
// prettier-ignore
function rebuild(this: Cell, u: Floats, c: Floats, count: number): number {
  const s = this.thread.z, i = 4 * this.thread.y;
  const j = 4 * quotient(this.thread.x, 4);
  const part = this.thread.x - j;
  let sum = 0;
  for (let k = 0; k < count; k++) {
    sum += productPart(
      part,
      u[s][k][i], u[s][k][i + 1], u[s][k][i + 2], u[s][k][i + 3],
      c[s][k][j], c[s][k][j + 1], c[s][k][j + 2], c[s][k][j + 3],
    );
  }
  return sum;
}

export const HELPERS = [quotient, logistic, phiOf, slopeOf, productPart, ...DENOISE_HELPERS];
// gpu.js mishandles a resized kernel whose argument changes type, so uploads have a kernel of their own.
export const PROGRAMS = {
  upload: copy,
  copy,
  transform,
  transformBack,
  fillMissing,
  change,
  activate,
  fit,
  correlate,
  gram,
  project,
  rebuild,
  ...DENOISE_PROGRAMS,
};
export type ProgramName = keyof typeof PROGRAMS;
