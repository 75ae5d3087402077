import { advanced, type Address } from './simd/address';
import type { Heap } from './simd/heap';

/** Where blocks come from, and so how long they last. */
export type Allocate = (bytes: number) => Address;

export interface SliceShape {
  rows: number;
  columns: number;
  /** Floats in an entry: 1 for a real number; 4 for a quaternion, with the real part first. */
  parts: 1 | 4;
}

/** Floats as [slice][row][column][part]. Each slice is padded with zeros to `length` floats. */
export interface Tensor extends SliceShape {
  address: Address;
  slices: number;
  length: number;
}

/** Real floats, row by row. */
export interface Matrix {
  address: Address;
  rows: number;
  columns: number;
}

const FLOATS_IN_LINE = 16;

/** Room for a tensor. Its floats, padding included, may hold anything. */
export function reserveTensor(allocate: Allocate, shape: SliceShape, slices: number): Tensor {
  const { rows, columns, parts } = shape;
  // An odd number of cache lines keeps the same pixel of all slices from competing for one cache set.
  const length = (Math.ceil((rows * columns * parts) / FLOATS_IN_LINE) | 1) * FLOATS_IN_LINE;
  return { address: allocate(4 * slices * length), rows, columns, parts, slices, length };
}

/** A tensor of zeros. */
export function createTensor(heap: Heap, allocate: Allocate, shape: SliceShape, slices: number): Tensor {
  const tensor = reserveTensor(allocate, shape, slices);
  heap.fill(tensor.address, floatsOf(heap, tensor).byteLength);
  return tensor;
}

export function createMatrix(allocate: Allocate, rows: number, columns: number): Matrix {
  return { address: allocate(4 * rows * columns), rows, columns };
}

export const sliceAt = ({ address, length }: Tensor, slice: number): Address =>
  advanced(address, 4 * slice * length);

export function floatsOf(heap: Heap, array: Tensor | Matrix): Float32Array {
  const count = 'slices' in array ? array.slices * array.length : array.rows * array.columns;
  return heap.floats(array.address, count);
}
