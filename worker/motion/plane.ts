import { clippedBox, type Box, type Size } from '../../common/geometry';
import { advanced, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, readRecord, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { BORDER } from './pyramid';

/** One step of an 8-bit picture, in a plane's 13 bits. */
export const STEP = 32;
/** The bit that is set where the picture is not known. */
export const UNKNOWN = 1;

/** A `Level` record and its pixels. Pixel (x, y) is `pixels[origin + y * stride + x]`. */
export interface Plane extends Size {
  record: Address;
  pixels: Int16Array;
  origin: number;
  stride: number;
}

export function planeAt(heap: Heap, record: Address): Plane {
  const { width, height, stride: strideBytes, origin: first } = readRecord(heap, 'Level', record);
  const stride = strideBytes / 2;
  const origin = BORDER * (stride + 1);
  const { buffer, byteOffset, length } = heap.words(
    advanced(first, -2 * origin),
    stride * (height + 2 * BORDER),
  );
  return { record, width, height, stride, origin, pixels: new Int16Array(buffer, byteOffset, length) };
}

/** A temporary plane in which each pixel has the same index as in `like`. Its pixels are not set. */
export function planeLike(heap: Heap, { width, height, stride, origin, pixels }: Plane): Plane {
  const record = heap.temporary(RECORD_BYTES + pixels.byteLength);
  return planeAt(
    heap,
    writeRecord(heap, 'Level', record, {
      width,
      height,
      stride: 2 * stride,
      origin: advanced(dataOf(record), 2 * origin),
    }),
  );
}

export const indexOf = ({ origin, stride }: Plane, x: number, y: number): number => origin + y * stride + x;
export const columnOf = ({ stride }: Plane, index: number): number => (index % stride) - BORDER;
export const rowOf = ({ stride }: Plane, index: number): number => Math.floor(index / stride) - BORDER;

/** The indices of every `step`-th pixel, across and down, of the part of a box that is on the plane. */
export function indicesIn(plane: Plane, box: Box, step: number): number[] {
  const { x, y, width, height } = clippedBox(box, plane);
  const indices: number[] = [];
  for (let row = y; row < y + height; row += step) {
    for (let column = x; column < x + width; column += step) indices.push(indexOf(plane, column, row));
  }
  return indices;
}
