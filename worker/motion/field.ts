import type { Box, Size } from '../../common/geometry';
import type { Address, Heap } from '../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../kernels/simd/records';

/** Pixels of a level from one node to the next. */
export const NODE_SPACING = 4;

/** A window of one level's grid of nodes. */
export interface Grid {
  level: number;
  left: number;
  top: number;
  columns: number;
  rows: number;
}

/** Motion at each node of a grid: a `Field` record, followed by its vectors. */
export interface Field extends Grid {
  address: Address;
}

/** The nodes of `level` that cover a box of the full-size picture, and `margin` more all round. */
export function gridOver({ x, y, width, height }: Box, level: number, margin = 0): Grid {
  const spacing = NODE_SPACING * 2 ** level;
  const [left, top] = [Math.floor(x / spacing) - margin, Math.floor(y / spacing) - margin];
  const [right, bottom] = [
    Math.ceil((x + width) / spacing) + margin,
    Math.ceil((y + height) / spacing) + margin,
  ];
  return { level, left, top, columns: right - left, rows: bottom - top };
}

export const wholeGrid = ({ width, height }: Size, level: number): Grid =>
  gridOver({ x: 0, y: 0, width, height }, level);

export const fieldBytes = ({ columns, rows }: Grid): number => RECORD_BYTES + 8 * columns * rows;

/** Lays out a field, in a temporary block unless given one. Its vectors are not set. */
export function createField(heap: Heap, grid: Grid, address = heap.temporary(fieldBytes(grid))): Field {
  const { level, left, top, columns, rows } = grid;
  writeRecord(heap, address, [level, left, top, columns, rows, address + RECORD_BYTES]);
  return { level, left, top, columns, rows, address };
}

/** Pairs of x and y, row by row, in pixels of the field's level. */
export function vectorsOf(heap: Heap, field: Field): Float32Array {
  return heap.floats(field.address + RECORD_BYTES, 2 * field.columns * field.rows);
}

/** The motion, in whole pixels, of the node of a full-size field that is nearest to a pixel. */
export function shiftAt(heap: Heap, field: Field, x: number, y: number): [number, number] {
  const nearest = (place: number, first: number, count: number): number =>
    Math.max(0, Math.min(count - 1, Math.floor(place / NODE_SPACING) - first));
  const node = nearest(y, field.top, field.rows) * field.columns + nearest(x, field.left, field.columns);
  const vectors = vectorsOf(heap, field);
  return [Math.round(vectors[2 * node]), Math.round(vectors[2 * node + 1])];
}
