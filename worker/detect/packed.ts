import type { Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, readRecord, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { flowLevel } from '../motion/flow';
import { levelSize } from '../motion/pyramid';
import { cropOf, type Prepared } from '../sequence/prepare';
import { detectKernels } from './kernels';

/** Larger pictures are searched at a half or a quarter of their size, where dirt is still pixels wide. */
export const searchLevel = (size: Size): number => flowLevel(size) - 1;
export const searchSize = (size: Size): Size => levelSize(size, searchLevel(size));

/** In a packed image, whose lanes have 16 bits. */
export const WHITE = 16384;
const BORDER = 8;
const ROWS_AT_ONCE = 4;

export const packedBytes = (size: Size): number =>
  RECORD_BYTES + 8 * (searchSize(size).width + 2 * BORDER) * (searchSize(size).height + 2 * BORDER);

/** Lays out an image of the search's level, in a temporary block unless given one. */
export function createPacked(heap: Heap, size: Size, packed = heap.temporary(packedBytes(size))): Address {
  return writeRecord(heap, 'Packed', packed, { ...searchSize(size), border: BORDER, pixels: dataOf(packed) });
}

/** Pixel (x, y) has four values from `y * stride + 4 * x`. */
export function valuesOf(heap: Heap, packed: Address): Size & { stride: number; values: Int16Array } {
  const { width, height, border, pixels } = readRecord(heap, 'Packed', packed);
  const stride = 4 * (width + 2 * border);
  const { buffer, byteOffset, length } = heap.words(pixels, stride * (height + 2 * border));
  return {
    width,
    height,
    stride,
    values: new Int16Array(buffer, byteOffset, length).subarray(border * (stride + 4)),
  };
}

export function pack(heap: Heap, prepared: Prepared, size: Size, packed: Address): void {
  const side = 2 ** searchLevel(size);
  const { width, height } = searchSize(size);
  createPacked(heap, size, packed);
  for (let y = -BORDER; y < height + BORDER; y += ROWS_AT_ONCE) {
    const rows = Math.min(ROWS_AT_ONCE, height + BORDER - y);
    const box = { x: -side * BORDER, y: side * y, width: side * (width + 2 * BORDER), height: side * rows };
    heap.scope(() => detectKernels(heap).pack(cropOf(heap, prepared, box).address, side, packed));
  }
}
