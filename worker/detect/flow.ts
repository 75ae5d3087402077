import type { Size } from '../../common/geometry';
import type { Offset } from '../../common/masks/keyframes';
import type { Heap } from '../kernels/simd/heap';
import { createField, gridOver, NODE_SPACING, vectorsOf, type Field, type Grid } from '../motion/field';
import { estimateFlow, resampled, unexplained, type Pair } from '../motion/flow';
import { levelCount, levelSize } from '../motion/pyramid';
import { clamp, median } from './statistics';

/** Motion is found on the largest level that has no more pixels than this. */
const FLOW_PIXELS = 110_000;
/** Two frames that leave more than this share of their detail unexplained belong to different shots. */
export const CUT = 0.45;

export const wholeGrid = ({ width, height }: Size, level: number): Grid =>
  gridOver({ x: 0, y: 0, width, height }, level);

export function flowGrid(size: Size, coarser = 0): Grid {
  let level = 0;
  while (levelSize(size, level).width * levelSize(size, level).height > FLOW_PIXELS) level++;
  return wholeGrid(size, Math.min(level + coarser, levelCount(size) - 1));
}

/** The level of at most 128 pixels a side, where grain and dust have averaged out. */
export const smallLevel = (size: Size): number => Math.max(0, levelCount(size) - 3);

/** The share of two frames' detail that their motion, estimated here unless it is given, fails to explain. */
export function unlikeness(heap: Heap, pair: Pair, size: Size, flow?: Field): number {
  const grid = wholeGrid(size, smallLevel(size));
  const small = flow ? resampled(heap, flow, grid) : createField(heap, grid);
  if (!flow) estimateFlow(heap, pair, size, small);
  return unexplained(heap, pair, small);
}

/** A field's vectors, copied out of the heap. */
export interface Motion extends Grid {
  vectors: Float32Array;
}

export const motionOf = (heap: Heap, field: Field): Motion => ({
  ...field,
  vectors: vectorsOf(heap, field).slice(),
});

export interface Place {
  x: number;
  y: number;
}

/** The motion of the node nearest to a place of the picture, in its pixels. */
export function vectorAt({ level, columns, rows, vectors }: Motion, { x, y }: Place): Offset {
  const scale = 1 << level;
  const column = clamp(Math.floor(x / scale / NODE_SPACING), 0, columns - 1);
  const node = clamp(Math.floor(y / scale / NODE_SPACING), 0, rows - 1) * columns + column;
  return { dx: scale * vectors[2 * node], dy: scale * vectors[2 * node + 1] };
}

export function medianMotion(motion: Motion, places: readonly Place[]): Offset {
  const vectors = places.map((place) => vectorAt(motion, place));
  return { dx: median(vectors.map(({ dx }) => dx)), dy: median(vectors.map(({ dy }) => dy)) };
}

/** Marks with 1 the nodes whose motion the opposite field undoes. */
function confirmedNodes({ columns, rows }: Grid, there: Float32Array, back: Float32Array): Uint8Array {
  const confirmed = new Uint8Array(columns * rows);
  for (let row = 0, node = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, node++) {
      const u = there[2 * node];
      const v = there[2 * node + 1];
      const reached =
        clamp(Math.round(row + v / NODE_SPACING), 0, rows - 1) * columns +
        clamp(Math.round(column + u / NODE_SPACING), 0, columns - 1);
      const miss = Math.abs(u + back[2 * reached]) + Math.abs(v + back[2 * reached + 1]);
      confirmed[node] = Number(miss < 1 + 0.1 * (Math.abs(u) + Math.abs(v)));
    }
  }
  return confirmed;
}

/** Gives each doubtful node the mean motion of its settled neighbours, from the rim of a gap inwards. */
function fillGaps({ columns, rows }: Grid, vectors: Float32Array, settled: Uint8Array): void {
  let doubtful: number[] = [];
  settled.forEach((isSettled, node) => isSettled || doubtful.push(node));
  for (let before = Infinity; doubtful.length < before;) {
    before = doubtful.length;
    const filled = doubtful.filter((node) => {
      const [column, row] = [node % columns, Math.floor(node / columns)];
      let [u, v, count] = [0, 0, 0];
      for (let y = Math.max(0, row - 1); y <= Math.min(rows - 1, row + 1); y++) {
        for (let x = Math.max(0, column - 1); x <= Math.min(columns - 1, column + 1); x++) {
          if (!settled[y * columns + x]) continue;
          u += vectors[2 * (y * columns + x)];
          v += vectors[2 * (y * columns + x) + 1];
          count++;
        }
      }
      if (count === 0) return false;
      vectors[2 * node] = u / count;
      vectors[2 * node + 1] = v / count;
      return true;
    });
    for (const node of filled) settled[node] = 1;
    doubtful = doubtful.filter((node) => !settled[node]);
  }
}

/**
 * Dirt has no true match, so its motion points at whatever looks most like it, and would hide it. Such motion is
 * not mutual. This replaces it, in both fields, with the motion around it.
 */
export function reconcile(heap: Heap, forward: Field, backward: Field): void {
  const [there, back] = [vectorsOf(heap, forward), vectorsOf(heap, backward)];
  const confirmed = [confirmedNodes(forward, there, back), confirmedNodes(backward, back, there)];
  fillGaps(forward, there, confirmed[0]);
  fillGaps(backward, back, confirmed[1]);
}
