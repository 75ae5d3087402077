import type { Size } from '../../common/geometry';
import type { Bitmap } from './raster';

/** A value for the step from each pixel to the one on its right, and to the one below it. */
export type Steps = [right: Float32Array, down: Float32Array];

export const newSteps = ({ width, height }: Size): Steps => [
  new Float32Array(width * height),
  new Float32Array(width * height),
];

export function stepsOf(values: Float32Array, size: Size, steps = newSteps(size)): Steps {
  const [right, down] = steps;
  const { width } = size;
  for (let at = 0; at + 1 < values.length; at++) right[at] = values[at + 1] - values[at];
  for (let at = width - 1; at < values.length; at += width) right[at] = 0;
  for (let at = 0; at + width < values.length; at++) down[at] = values[at + width] - values[at];
  return steps;
}

export interface PoissonProblem {
  size: Size;
  steps: Steps;
  weights: Steps;
  /** The pixels to solve for. The others keep their values. */
  free: Bitmap;
  /** How hard each pixel is drawn to 0. */
  screening?: Float32Array;
}

const MOST_ITERATIONS = 200;
const TOLERANCE = 1e-5;

/** Weighted Poisson reconstruction, by preconditioned conjugate gradients: moves `values` until their steps are those wanted. */
export function integrate(
  { size, steps, weights, free, screening }: PoissonProblem,
  values: Float32Array,
): void {
  const { width, height } = size;
  const pixels: number[] = [];
  for (let at = 0; at < free.length; at++) if (free[at]) pixels.push(at);
  const count = pixels.length;
  const ties = new Float32Array(4 * count);
  const [diagonal, residual, product] = [0, 1, 2].map(() => new Float32Array(count));
  // A row of padding at each end spares the inner loop its tests.
  const direction = new Float32Array(values.length + 2 * width);

  pixels.forEach((at, i) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    diagonal[i] = (screening?.[at] ?? 0) + 1e-12;
    residual[i] = -diagonal[i] * values[at];
    const tie = (side: number, other: number, axis: number, sign: number): void => {
      const step = Math.min(at, other);
      const weight = (ties[4 * i + side] = weights[axis][step]);
      diagonal[i] += weight;
      residual[i] += weight * (values[other] + sign * steps[axis][step] - values[at]);
    };
    if (x > 0) tie(0, at - 1, 0, 1);
    if (x + 1 < width) tie(1, at + 1, 0, -1);
    if (y > 0) tie(2, at - width, 1, 1);
    if (y + 1 < height) tie(3, at + width, 1, -1);
  });

  for (let iteration = 0, first = 0, last = Infinity; iteration < MOST_ITERATIONS; iteration++) {
    let energy = 0;
    for (let i = 0; i < count; i++) energy += (residual[i] * residual[i]) / diagonal[i];
    first ||= energy;
    if (energy <= TOLERANCE * first) return;
    for (let i = 0; i < count; i++) {
      const at = pixels[i] + width;
      direction[at] = residual[i] / diagonal[i] + (energy / last) * direction[at];
    }
    let curvature = 0;
    for (let i = 0; i < count; i++) {
      const at = pixels[i] + width;
      product[i] =
        diagonal[i] * direction[at] -
        ties[4 * i] * direction[at - 1] -
        ties[4 * i + 1] * direction[at + 1] -
        ties[4 * i + 2] * direction[at - width] -
        ties[4 * i + 3] * direction[at + width];
      curvature += product[i] * direction[at];
    }
    for (let i = 0; i < count; i++) {
      values[pixels[i]] += (energy / curvature) * direction[pixels[i] + width];
      residual[i] -= (energy / curvature) * product[i];
    }
    last = energy;
  }
}
