import type { Place, Size } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { NODE_SPACING, vectorsOf, type Flow } from '../../motion/flow';
import { refine, resampled, type Pair } from '../../motion/inverse-search';
import { indexOf, planeAt, STEP, type Plane } from '../../motion/plane';
import { levelOf, levelWithin } from '../../motion/pyramid';
import { median } from '../../statistics';
import { defineTask } from '../../threads/task';
import type { NodeGrid } from '../grid';

/** Fixed places whose motion is followed from picture to picture: the vertex profiles of MeshFlow (Liu and others). */
export const CELL_GRID: NodeGrid = { columns: 12, rows: 8, parts: 2 };
export const CELL_COUNT = CELL_GRID.columns * CELL_GRID.rows;

/** Pairs of x and y, for each cell. */
export interface CellMotion {
  /** In pixels. */
  vectors: Float32Array;
  /** From 0 to 1: how much detail there is to show motion that way. */
  detail: Float32Array;
}

/** Motion is measured on the largest level that has no more pixels than this, in windows of so many nodes a side. */
const MOST_PIXELS = 600_000;
const WINDOW = 5;
/** The mean squared difference across two pixels from which detail counts for half. */
const HALF_DETAIL = (5 * STEP) ** 2;

export const centreOf = (cell: number, { width, height }: Size): Place => ({
  x: (((cell % CELL_GRID.columns) + 0.5) * width) / CELL_GRID.columns,
  y: ((Math.floor(cell / CELL_GRID.columns) + 0.5) * height) / CELL_GRID.rows,
});

function detailAround(plane: Plane, x: number, y: number): number[] {
  const { pixels, stride } = plane;
  let [across, down] = [0, 0];
  for (let row = -4; row <= 4; row++) {
    for (let at = indexOf(plane, x - 4, y + row), end = at + 8; at <= end; at++) {
      across += (pixels[at + 1] - pixels[at - 1]) ** 2;
      down += (pixels[at + stride] - pixels[at - stride]) ** 2;
    }
  }
  return [across, down].map((sum) => sum / (sum + 81 * HALF_DETAIL));
}

function measure(heap: Heap, { pair, flow, size }: { pair: Pair; flow: Flow; size: Size }): CellMotion {
  const level = levelWithin(size, MOST_PIXELS);
  const smaller = planeAt(heap, levelOf(pair.from, level + 1));
  const motion = { vectors: new Float32Array(2 * CELL_COUNT), detail: new Float32Array(2 * CELL_COUNT) };
  for (let cell = 0; cell < CELL_COUNT; cell++) {
    const { x, y } = centreOf(cell, size);
    const [left, top] = [x, y].map((place) => Math.round(place / (NODE_SPACING << level) - WINDOW / 2));
    heap.scope(() => {
      const window = resampled(heap, flow, { level, left, top, columns: WINDOW, rows: WINDOW });
      refine(heap, pair, window, { sweeps: 0, radius: 0, steps: 2 });
      const vectors = [...vectorsOf(heap, window)];
      for (const axis of [0, 1])
        motion.vectors[2 * cell + axis] = median(vectors.filter((_, i) => i % 2 === axis)) * 2 ** level;
    });
    motion.detail.set(detailAround(smaller, x >> (level + 1), y >> (level + 1)), 2 * cell);
  }
  return motion;
}

export const measureCells = defineTask('correct.cells', measure);
