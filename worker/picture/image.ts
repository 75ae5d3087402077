import type { Box } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../kernels/simd/records';

/** A box of a frame in the heap, four floats a pixel: luma, two of colour, and how well the pixel is known. */
export interface Image extends Box {
  address: Address;
}

const PIXEL_BYTES = 16;

export const imageBytes = ({ width, height }: Box): number => RECORD_BYTES + PIXEL_BYTES * width * height;

/** Lays out an image, in a temporary block unless given one. Its pixels are not set. */
export function createImage(heap: Heap, box: Box, address = heap.temporary(imageBytes(box))): Image {
  const { x, y, width, height } = box;
  writeRecord(heap, 'Image', address, { x, y, width, height, pixels: dataOf(address) });
  return { x, y, width, height, address };
}

export function pixelsOf(heap: Heap, image: Image): Float32Array {
  return heap.floats(dataOf(image.address), 4 * image.width * image.height);
}
