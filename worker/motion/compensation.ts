import { grownBox, type Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import type { Heap } from '../kernels/simd/heap';
import { fitLine, median, quantile } from '../statistics';
import { createFlow, NODE_SPACING, vectorsOf, wholeGrid, type Flow, type Grid } from './flow';
import { motionKernels } from './kernels';
import { indicesIn, planeAt, planeLike, STEP, type Plane } from './plane';
import { levelOf, smallLevel, type Pyramid } from './pyramid';

// Motion compensation, with flicker undone as a gain and a local offset (van Roosmalen and others).

/** Another picture, with all that it takes to lay it over the one in question. */
export interface Alignment {
  pyramid: Pyramid;
  flow: Flow;
  /** A gain and an offset at each node, in the place of motion. */
  exposure: Flow;
}

/** Flicker is measured at nodes this far apart in the small picture, over two spacings each way. */
const EXPOSURE_LEVELS = 2;
const SPACING = NODE_SPACING << EXPOSURE_LEVELS;

export const exposureGrid = (size: Size): Grid => wholeGrid(size, smallLevel(size) + EXPOSURE_LEVELS);

/** A temporary plane: what the other picture shows at each pixel of the one in question. */
export function predict(heap: Heap, { pyramid, flow, exposure }: Alignment, level: number): Plane {
  const source = planeAt(heap, levelOf(pyramid, level));
  const result = planeLike(heap, source);
  motionKernels(heap).warp(source.record, level, flow.address, exposure.address, result.record);
  motionKernels(heap).surround(result.record);
  return result;
}

/** A residual that is farther from the median than this, and than so many median deviations, is no flicker. */
const [STAINED, DEVIATIONS] = [24 * STEP, 4];

/** The median of some residuals, and how far from it flicker may take one. */
function flickerOf(residuals: number[]): { typical: number; errors: number[]; most: number } {
  const typical = median(residuals);
  const errors = residuals.map((residual) => Math.abs(residual - typical));
  return { typical, errors, most: Math.max(STAINED, DEVIATIONS * median(errors)) };
}

/** Fits all pixels, and then those that the fit explained best. */
function gainBetween(seen: Plane, target: Plane): number {
  let indices = indicesIn(target, { x: 0, y: 0, ...target }, 4);
  let gain = 1;
  for (let round = 0; round < 2; round++) {
    const { errors, most } = flickerOf(indices.map((at) => target.pixels[at] - gain * seen.pixels[at]));
    const limit = Math.min(most, quantile(errors, 0.85) + STEP);
    indices = indices.filter((_, i) => errors[i] <= limit);
    const [from, to] = [seen, target].map(({ pixels }) => indices.map((at) => pixels[at]));
    // Noise flattens a fit in either direction, so the two together are fair.
    const ratio = fitLine(from, to).slope / fitLine(to, from).slope;
    gain = ratio > 0 ? clamp(Math.sqrt(ratio), 0.5, 2) : 1;
  }
  return gain;
}

/** Fits the exposure of a picture that `flow` leads to. It is temporary. */
export function align(heap: Heap, frame: Pyramid, pyramid: Pyramid, flow: Flow, size: Size): Alignment {
  const level = smallLevel(size);
  const exposure = createFlow(heap, exposureGrid(size));
  const light = vectorsOf(heap, exposure);
  light.forEach((_, i) => (light[i] = 1 - (i % 2)));

  const target = planeAt(heap, levelOf(frame, level));
  const seen = predict(heap, { pyramid, flow, exposure }, level);
  const gain = gainBetween(seen, target);
  const residualAt = (at: number): number => target.pixels[at] - gain * seen.pixels[at];
  const { typical, most } = flickerOf(indicesIn(target, { x: 0, y: 0, ...target }, 8).map(residualAt));
  for (let node = 0; node < exposure.columns * exposure.rows; node++) {
    const [column, row] = [node % exposure.columns, Math.floor(node / exposure.columns)];
    const around = indicesIn(
      target,
      grownBox({ x: column * SPACING, y: row * SPACING, width: SPACING, height: SPACING }, SPACING / 2),
      4,
    );
    // A wide stain would otherwise pass for light, and hide its own middle.
    const lit = around.map(residualAt).filter((residual) => Math.abs(residual - typical) < most);
    light.set([gain, lit.length > around.length / 4 ? median(lit) : typical], 2 * node);
  }
  return { pyramid, flow, exposure };
}

/** The median difference that an alignment leaves on its flow's level, where 1 is white: the grain and the noise. */
export function residualOf(heap: Heap, frame: Pyramid, alignment: Alignment): number {
  const { level } = alignment.flow;
  const [own, other] = [planeAt(heap, levelOf(frame, level)), predict(heap, alignment, level)];
  const places = indicesIn(
    own,
    { x: 0, y: 0, ...own },
    Math.ceil(Math.sqrt((own.width * own.height) / 1500)),
  );
  return median(places.map((at) => Math.abs(own.pixels[at] - other.pixels[at]))) / (255 * STEP);
}
