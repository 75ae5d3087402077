import { clippedBox, grownBox, type Box, type Size } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import type { Heap } from '../../kernels/simd/heap';
import { pixelsOf } from '../../picture/image';
import { distanceTo } from '../../picture/raster';
import { cropOf, type Prepared } from '../../sequence/prepare';
import { median, spread } from '../../statistics';

/** The picture around a site's damage. Its lists are of indices in its box. */
export interface Ring {
  box: Box;
  pixels: Float32Array;
  /** From the damage. */
  distance: Float32Array;
  /** A fringe lies within this distance. */
  reach: number;
  /** The number of damaged pixels. */
  area: number;
  /** Those that touch them, and those just out of reach, which show how well other frames match. */
  rim: number[];
  beyond: number[];
}

const BEYOND = 3;

export function ringOf(heap: Heap, target: Prepared, core: Box, size: Size): Ring {
  const widest = Math.max(24, Math.min(size.width, size.height) / 16);
  const reach = Math.round(Math.min(widest, 6 + Math.min(core.width, core.height) / 2));
  const box = clippedBox(grownBox(core, reach + BEYOND), size);
  const pixels = pixelsOf(heap, cropOf(heap, target, box));
  const damaged = heap.bytes(heap.temporary(box.width * box.height), box.width * box.height);
  for (let at = 0; at < damaged.length; at++) damaged[at] = pixels[4 * at + 3] === 0 ? 1 : 0;
  const distance = distanceTo(damaged, box);
  const ring: Ring = { box, pixels, distance, reach, area: 0, rim: [], beyond: [] };
  for (let at = 0; at < distance.length; at++) {
    if (distance[at] === 0) ring.area++;
    else if (distance[at] < 2) ring.rim.push(at);
    else if (distance[at] > reach && distance[at] <= reach + BEYOND) ring.beyond.push(at);
  }
  return ring;
}

/** The distance in colour between a pixel and a view of it, whose luma is lower by `offset`. */
export const differenceAt = (pixels: Float32Array, view: Float32Array, at: number, offset: number): number =>
  Math.sqrt(
    (pixels[4 * at] - view[4 * at] - offset) ** 2 +
      (pixels[4 * at + 1] - view[4 * at + 1]) ** 2 +
      (pixels[4 * at + 2] - view[4 * at + 2]) ** 2,
  );

/** How much darker a view is at some pixels. */
export const flickerAt = (pixels: Float32Array, view: Float32Array, places: number[]): number =>
  median(places.map((at) => pixels[4 * at] - view[4 * at]));

/** How a ring differs from one or two views of it. Flicker is left out. */
export class Mismatch {
  /** How far the views are from each other at each pixel. It is infinite unless two show that. */
  readonly between: Float32Array;
  private readonly least: Float32Array;

  constructor(
    private readonly ring: Ring,
    views: Float32Array[],
  ) {
    const { pixels, distance, beyond } = ring;
    const least = (this.least = new Float32Array(distance.length).fill(Infinity));
    const between = (this.between = new Float32Array(distance.length).fill(views.length > 1 ? 0 : Infinity));
    views.forEach((view, i) => {
      const offset = flickerAt(pixels, view, spread(beyond, 200));
      for (let at = 0; at < distance.length; at++) {
        if (view[4 * at + 3] < 0.5) between[at] = Infinity;
        else if (distance[at] > 0) {
          least[at] = Math.min(least[at], differenceAt(pixels, view, at, offset));
          between[at] += (1 - 2 * i) * (pixels[4 * at] - view[4 * at] - offset);
        }
      }
    });
  }

  isSeen(at: number): boolean {
    return this.least[at] < Infinity;
  }

  /** How far a pixel is from the nearest view, smoothed 1 2 1 each way. NaN if none shows it. */
  at(at: number): number {
    if (!this.isSeen(at)) return NaN;
    const { width, height } = this.ring.box;
    const x = at % width;
    const y = (at - x) / width;
    let sum = 0;
    let weights = 0;
    for (let dy = -1; dy <= 1; dy++) {
      for (let dx = -1; dx <= 1; dx++) {
        const value = this.least[clamp(y + dy, 0, height - 1) * width + clamp(x + dx, 0, width - 1)];
        if (value === Infinity) continue;
        const weight = 4 >> (Math.abs(dx) + Math.abs(dy));
        sum += weight * value;
        weights += weight;
      }
    }
    return sum / weights;
  }
}
