import { clamp } from '../../common/numbers';
import type { Heap } from '../kernels/simd/heap';
import { NODE_SPACING, vectorsOf, type Flow, type Grid } from '../motion/flow';

/** Marks with 1 the nodes whose motion the opposite flow undoes. */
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
 * The forward–backward check. Dirt has no true match, so its motion points at whatever looks most like it, and is
 * not mutual. This replaces such motion, in both flows, with the motion around it. It gives each flow's confidence:
 * 1 at the nodes that passed, and 0 at the others.
 */
export function crossCheck(heap: Heap, forward: Flow, backward: Flow): Uint8Array[] {
  const [there, back] = [vectorsOf(heap, forward), vectorsOf(heap, backward)];
  const confirmed = [confirmedNodes(forward, there, back), confirmedNodes(backward, back, there)];
  fillGaps(forward, there, confirmed[0].slice());
  fillGaps(backward, back, confirmed[1].slice());
  return confirmed;
}
