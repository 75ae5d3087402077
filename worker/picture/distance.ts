import type { Size } from '../../common/geometry';
import { addressOf, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import type { Image } from './image';
import { pictureKernels } from './kernels';
import type { Bitmap } from './raster';

/** How far each pixel is from the nearest of a bitmap in the heap. The result is temporary. */
export function distancesIn(heap: Heap, set: Address, { width, height }: Size): Float32Array {
  const { measureDistances, distanceBytes } = pictureKernels(heap);
  const distances = heap.temporary(4 * width * height);
  heap.scope(() =>
    measureDistances(set, width, height, distances, heap.temporary(distanceBytes(width, height))),
  );
  return heap.floats(distances, width * height);
}

/** How far the deepest pixel lies inside those that are known less well than `least`: 0 if those are none, or all. */
export function depthOf(heap: Heap, image: Image, least: number): number {
  const { markKnown, largestOf } = pictureKernels(heap);
  const area = image.width * image.height;
  return heap.scope(() => {
    const known = heap.temporary(area);
    const count = markKnown(image.address, least, false, known);
    return count % area === 0 ? 0 : largestOf(addressOf(distancesIn(heap, known, image)), area);
  });
}

function withDistances<Result>(
  heap: Heap,
  set: Bitmap,
  size: Size,
  use: (distances: Float32Array) => Result,
): Result {
  return heap.scope(() => {
    const copy = heap.temporary(set.length);
    heap.bytes(copy, set.length).set(set);
    return use(distancesIn(heap, copy, size));
  });
}

/** How far each pixel is from the nearest one of the set. */
export const distanceTo = (heap: Heap, set: Bitmap, size: Size): Float32Array =>
  withDistances(heap, set, size, (distances) => distances.slice());

export const dilated = (heap: Heap, set: Bitmap, size: Size, radius: number): Bitmap =>
  withDistances(heap, set, size, (distances) => {
    const near = heap.temporary(set.length);
    pictureKernels(heap).markAtMost(addressOf(distances), set.length, radius, near);
    return heap.bytes(near, set.length).slice();
  });
