// After Dekel, Rubinstein, Liu and Freeman, "On the Effectiveness of Visible Watermarks". Under an overlay of one
// colour, −log|colour − pixel| is the picture's own plus the overlay's density, −log(1 − opacity). So the steps
// that all frames share are the density's.
import type { Size } from '../../common/geometry';
import { Heap } from '../kernels/simd/heap';
import { dilated, distanceTo } from '../picture/distance';
import { quantile } from '../statistics';
import { integrate, newSteps, stepsOf, type Steps } from '../picture/poisson';
import { bitmapOf, complement, componentsOf, smooth, valuesIn, type Bitmap } from '../picture/raster';

export interface Scene {
  heap: Heap;
  size: Size;
  inside: Bitmap;
  unit: number;
  lumas: Float32Array[];
}

export interface Density {
  values: Float32Array;
  /** The density of the overlay's body. */
  plateau: number;
  /** The pixels at half of that or more. */
  shape: Bitmap;
}

/** Nearer to the overlay's colour than this, a pixel tells nothing. */
const LEAST_CONTRAST = 0.02;
const NOISE = 0.008;
/** A frame that differs this much from the one before counts in full. */
const NEW_PICTURE = 0.05;
const ROUNDS = 4;
/** The pull towards no overlay, beside the weight of a step: at first, and far from the shape once that is known. */
const FIRST_SCREENING = 0.01;
const SCREENING = 0.3;
/** How far an edge's blur reaches from the shape, in units. */
const FRINGE = 1.5;

/** The median over time of each step. */
export function standingSteps(frames: Float32Array[], size: Size): Steps {
  const steps = newSteps(size);
  const column = new Float32Array(frames.length);
  [1, size.width].forEach((offset, axis) => {
    for (let at = 0; at + offset < steps[axis].length; at++) {
      if (axis === 0 && (at + 1) % size.width === 0) continue;
      for (let t = 0; t < frames.length; t++) column[t] = frames[t][at + offset] - frames[t][at];
      steps[axis][at] = column.sort()[frames.length >> 1];
    }
  });
  return steps;
}

/** Each step's mean over time. A frame counts where it is smooth once `density` is taken off, and where it is new. */
function weighedSteps(scene: Scene, logs: Float32Array[], density: Float32Array): [Steps, Steps] {
  const { size, lumas } = scene;
  const [sums, weights, own, known] = [
    newSteps(size),
    newSteps(size),
    newSteps(size),
    stepsOf(density, size),
  ];
  const [roughness, change] = newSteps(size);
  logs.forEach((log, t) => {
    stepsOf(log, size, own);
    const before = lumas[(t || logs.length) - 1];
    for (let at = 0; at < log.length; at++) {
      roughness[at] = (own[0][at] - known[0][at]) ** 2 + (own[1][at] - known[1][at]) ** 2;
      change[at] = Math.abs(lumas[t][at] - before[at]);
    }
    smooth(smooth(roughness, size), size);
    smooth(change, size);
    for (let at = 0; at < log.length; at++) {
      const floor = (NOISE * Math.exp(log[at])) ** 2 + 0.5 * roughness[at];
      const novelty = Math.min(1, 1 / logs.length + (change[at] / NEW_PICTURE) ** 2);
      for (let axis = 0; axis < 2; axis++) {
        const weight = novelty / (floor + 0.5 * (own[axis][at] - known[axis][at]) ** 2);
        sums[axis][at] += weight * own[axis][at];
        weights[axis][at] += weight;
      }
    }
  });
  for (const axis of [0, 1]) sums[axis] = sums[axis].map((sum, at) => sum / weights[axis][at]);
  return [sums, weights];
}

/** The level that splits the values into an overlay and none: half the typical value above it. */
function plateauOf(values: Float32Array, inside: Bitmap): number {
  let plateau = quantile(
    valuesIn(values, (at) => inside[at] > 0),
    0.98,
  );
  for (let round = 0; round < 4; round++) {
    const least = plateau / 2;
    plateau = quantile(
      valuesIn(values, (at) => values[at] > least),
      0.7,
    );
  }
  return plateau;
}

function shapeOf(values: Float32Array, plateau: number, { size, unit }: Scene): Bitmap {
  const shape = bitmapOf(size, (at) => values[at] > 0.45 * plateau);
  for (const piece of componentsOf(shape, size)) {
    const firm = piece.filter((at) => values[at] > 0.7 * plateau).length;
    if (firm < 2 * unit * unit) for (const at of piece) shape[at] = 0;
  }
  return shape;
}

/** With the body at one density and the rest at none, an error in a step reaches no farther than the edge. */
function refineEdge(
  { heap, size, inside, unit }: Scene,
  { values, plateau, shape }: Density,
  steps: Steps,
  weights: Steps,
): void {
  const [outward, inward] = [distanceTo(heap, shape, size), distanceTo(heap, complement(shape), size)];
  const isBody = (at: number): boolean => inward[at] > FRINGE * unit;
  const free = bitmapOf(size, (at) => inside[at] > 0 && outward[at] <= FRINGE * unit && !isBody(at));
  for (let at = 0; at < values.length; at++) if (!free[at]) values[at] = isBody(at) ? plateau : 0;
  integrate({ size, steps, weights, free }, values);
}

/** The density of an overlay of brightness `ink`, which is lighter than the picture if `polarity` is 1. */
export function fitDensity(scene: Scene, ink: number, polarity: number): Density {
  const { heap, size, inside, unit, lumas } = scene;
  const logs = lumas.map((luma) =>
    luma.map((y) => -Math.log(Math.max(LEAST_CONTRAST, polarity * (ink - y)))),
  );
  const values = new Float32Array(inside.length);
  const even = values.map(() => 1);
  const screening = even.map(() => FIRST_SCREENING / unit ** 2);
  integrate(
    { size, steps: standingSteps(logs, size), weights: [even, even], free: inside, screening },
    values,
  );

  let plateau = plateauOf(values, inside);
  let shape = shapeOf(values, plateau, scene);
  for (let round = 0; round < ROUNDS; round++) {
    const near = dilated(heap, shape, size, FRINGE * unit);
    const held = values.map((value, at) => near[at] * Math.max(0, Math.min(plateau, value)));
    const [steps, weights] = weighedSteps(scene, logs, held);
    for (let at = 0; at < values.length; at++)
      screening[at] = near[at] ? 0 : ((SCREENING / unit ** 2) * (weights[0][at] + weights[1][at])) / 2;
    integrate({ size, steps, weights, free: inside, screening }, values);
    plateau = plateauOf(values, inside);
    shape = shapeOf(values, plateau, scene);
    if (round === ROUNDS - 1) refineEdge(scene, { values, plateau, shape }, steps, weights);
  }
  return { values: values.map((value) => Math.max(0, Math.min(1.05 * plateau, value))), plateau, shape };
}
