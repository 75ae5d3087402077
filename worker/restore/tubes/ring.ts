import { clippedBox, grownBox, type Box, type Size } from '../../../common/geometry';
import { addressOf } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { distancesIn } from '../../picture/distance';
import { imageBytes, pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { cropOf, type Prepared } from '../../sequence/prepare';
import { median, spread } from '../../statistics';

/** The picture around a site's damage. Its lists are of indices in its box. */
export interface Ring {
  box: Image;
  pixels: Float32Array;
  /** From the damage. */
  distance: Float32Array;
  /** A fringe lies within this distance. */
  reach: number;
  /** The number of damaged pixels. */
  area: number;
  /** Those that touch them, and those just out of reach, which show how well other frames match. */
  rim: Int32Array;
  beyond: Int32Array;
}

const BEYOND = 3;

export function ringOf(heap: Heap, target: Prepared, core: Box, size: Size): Ring {
  const widest = Math.max(24, Math.min(size.width, size.height) / 16);
  const reach = Math.round(Math.min(widest, 6 + Math.min(core.width, core.height) / 2));
  const box = cropOf(heap, target, clippedBox(grownBox(core, reach + BEYOND), size));
  const { markKnown, listBetween } = pictureKernels(heap);
  const damaged = heap.temporary(box.width * box.height);
  const area = markKnown(box.address, 1, true, damaged);
  const distance = distancesIn(heap, damaged, box);
  const between = (low: number, high: number): Int32Array => {
    const list = heap.temporary(distance.byteLength);
    return heap.integers(list, listBetween(addressOf(distance), distance.length, low, high, list));
  };
  const [rim, beyond] = [between(0, 1.5), between(reach, reach + BEYOND)];
  return { box, pixels: pixelsOf(heap, box), distance, reach, area, rim, beyond };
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

/** How a ring differs from one or two views of it, at each pixel. Flicker is left out. See `measureMismatch`. */
export interface Mismatch {
  least: Float32Array;
  between: Float32Array;
}

export function mismatchOf(heap: Heap, { box, pixels, distance, beyond }: Ring, views: Image[]): Mismatch {
  const [least, between] = [heap.temporary(distance.byteLength), heap.temporary(distance.byteLength)];
  const offsets = views.map((view) => flickerAt(pixels, pixelsOf(heap, view), spread(beyond, 200)));
  const last = views.length - 1;
  pictureKernels(heap).measureMismatch(
    box.address,
    views[0].address,
    offsets[0],
    views[last].address,
    offsets[last],
    least,
    between,
    heap.temporary(2 * imageBytes(box)),
  );
  return { least: heap.floats(least, distance.length), between: heap.floats(between, distance.length) };
}
