import type { Box, Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../kernels/simd/records';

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

/** Motion at each node of a grid: a `Flow` record, followed by its vectors. */
export interface Flow extends Grid {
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

export const flowBytes = ({ columns, rows }: Grid): number => RECORD_BYTES + 8 * columns * rows;

/** Lays out a flow, in a temporary block unless given one. Its vectors are not set. */
export function createFlow(heap: Heap, grid: Grid, address = heap.temporary(flowBytes(grid))): Flow {
  const { level, left, top, columns, rows } = grid;
  writeRecord(heap, 'Flow', address, { level, left, top, columns, rows, vectors: dataOf(address) });
  return { level, left, top, columns, rows, address };
}

/** Pairs of x and y, row by row, in pixels of the flow's level. */
export function vectorsOf(heap: Heap, flow: Flow): Float32Array {
  return heap.floats(dataOf(flow.address), 2 * flow.columns * flow.rows);
}

/** The motion, in whole pixels, of the node of a full-size flow that is nearest to a pixel. */
export function shiftAt(heap: Heap, flow: Flow, x: number, y: number): [number, number] {
  const nearest = (place: number, first: number, count: number): number =>
    Math.max(0, Math.min(count - 1, Math.floor(place / NODE_SPACING) - first));
  const node = nearest(y, flow.top, flow.rows) * flow.columns + nearest(x, flow.left, flow.columns);
  const vectors = vectorsOf(heap, flow);
  return [Math.round(vectors[2 * node]), Math.round(vectors[2 * node + 1])];
}
