import { clamp } from '../../common/numbers';
import type { Heap } from '../kernels/simd/heap';
import { vectorAt, viewOfFlow } from '../motion/flow';
import { mean, spread } from '../statistics';
import type { Comparison } from './features';
import { detectKernels } from './kernels';
import { searchLevel, searchSize } from './packed';
import type { Region } from './regions';

/** A smaller region matches something anywhere, and is given the usual value. */
const FEWEST_PIXELS = 20;
const USUAL_NOVELTY = 0.85;
const SAMPLES = 20;
/** The pixels of a pattern also lie this far to the sides of the region's own, so that it has an outline. */
const AROUND = 3;
const [NEAREST, FARTHEST] = [8, 28];
/** A mismatch that noise alone would give. */
const FLOOR = 0.01;

/**
 * How badly a region matches the nearest references anywhere nearby, as a share of how badly it does where the
 * flow leads. Near 1, they have nothing like it. A hand that the flow has lost is found again, and gets far less.
 */
export function noveltyOf(
  heap: Heap,
  { target, before, after, size }: Comparison,
  region: Omit<Region, 'novelty'>,
): number {
  if (region.pixels.length < FEWEST_PIXELS || region.scratch > 0) return USUAL_NOVELTY;
  const { matchPixels } = detectKernels(heap);
  const [scale, { width }] = [2 ** searchLevel(size), searchSize(size)];
  const places = spread(region.pixels, SAMPLES).flatMap((pixel, i) => {
    const [x, y, side] = [pixel % width, Math.floor(pixel / width), i & 2 ? AROUND : -AROUND];
    return i & 1 ? [x, y, x + side, y] : [x, y, x, y + side];
  });
  const radius = clamp(Math.round(2 * Math.sqrt(region.pixels.length)), NEAREST, FARTHEST);
  return heap.scope(() => {
    const pattern = heap.temporaryIntegers(places);
    const shares = [...before.slice(0, 1), ...after.slice(0, 1)].map(({ packed, path }) => {
      const { dx, dy } = vectorAt(viewOfFlow(heap, path[0].flow), {
        x: scale * region.x,
        y: scale * region.y,
      });
      const within = (reach: number): number =>
        FLOOR +
        matchPixels(
          target.packed,
          packed,
          pattern,
          places.length / 2,
          Math.round(dx / scale),
          Math.round(dy / scale),
          reach,
        );
      return within(radius) / within(0);
    });
    return mean(shares);
  });
}
