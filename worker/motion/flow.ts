import type { Box, Place, Size } from '../../common/geometry';
import type { Offset } from '../../common/masks/keyframes';
import { clamp } from '../../common/numbers';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { median } from '../statistics';
import { levelWithin } from './pyramid';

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

/** Whole pictures are matched at no more than this many pixels. Finer motion is found only around damage. */
const FLOW_PIXELS = 160_000;

export const flowLevel = (size: Size): number => Math.max(1, levelWithin(size, FLOW_PIXELS));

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

/** A flow's vectors, which may be a copy that outlasts its block. */
export interface Vectors extends Grid {
  vectors: Float32Array;
}

export const viewOfFlow = (heap: Heap, flow: Flow): Vectors => ({ ...flow, vectors: vectorsOf(heap, flow) });

/** The motion of the node that is nearest to a place of the full-size picture, in its pixels. */
export function vectorAt({ level, left, top, columns, rows, vectors }: Vectors, { x, y }: Place): Offset {
  const scale = 1 << level;
  const column = clamp(Math.floor(x / scale / NODE_SPACING) - left, 0, columns - 1);
  const node = clamp(Math.floor(y / scale / NODE_SPACING) - top, 0, rows - 1) * columns + column;
  return { dx: scale * vectors[2 * node], dy: scale * vectors[2 * node + 1] };
}

export function medianMotion(flow: Vectors, places: readonly Place[]): Offset {
  const vectors = places.map((place) => vectorAt(flow, place));
  return { dx: median(vectors.map(({ dx }) => dx)), dy: median(vectors.map(({ dy }) => dy)) };
}
