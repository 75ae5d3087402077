import type { Size } from '../../common/geometry';
import type { Offset } from '../../common/masks/keyframes';
import { clamp } from '../../common/numbers';
import { addressOf } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { RECORD_BYTES } from '../kernels/simd/records';
import { NODE_SPACING, vectorsOf, wholeGrid, type Flow, type Grid } from '../motion/flow';
import { CUT, estimateFlow, resampled, unexplained, type Pair } from '../motion/inverse-search';
import { levelCount, levelOf, levelWithin, smallLevel, type Pyramid } from '../motion/pyramid';
import { detectKernels } from './kernels';
import { indicesIn, planeAt, planeLike, STEP } from './plane';
import { median } from './statistics';

/** Motion is found on the largest level that has no more pixels than this. */
const FLOW_PIXELS = 110_000;
/** A cut changes at least this share of the picture. */
const LEAST_CHANGE = 0.15;

export function flowGrid(size: Size, coarser = 0): Grid {
  return wholeGrid(size, Math.min(levelWithin(size, FLOW_PIXELS) + coarser, levelCount(size) - 1));
}

/** A temporary pyramid, from `level` up, that is brighter by `offset`. */
function brightened(heap: Heap, pyramid: Pyramid, size: Size, level: number, offset: number): Pyramid {
  const result = heap.temporary(levelCount(size) * RECORD_BYTES);
  for (; level < levelCount(size); level++) {
    const source = planeAt(heap, levelOf(pyramid, level));
    const { record, pixels } = planeLike(heap, source);
    detectKernels(heap).brighten(addressOf(source.pixels), pixels.length, offset, addressOf(pixels));
    heap.bytes(levelOf(result, level), RECORD_BYTES).set(heap.bytes(record, RECORD_BYTES));
  }
  return result;
}

/** Sets `flow` to the motion between two frames, and says whether they belong to one shot. */
export function matchFrames(heap: Heap, { from, to }: Pair, size: Size, flow: Flow): boolean {
  return heap.scope(() => {
    const level = smallLevel(size);
    const [first, second] = [from, to].map((pyramid) => planeAt(heap, levelOf(pyramid, level + 1)));
    const changes = indicesIn(first, { x: 0, y: 0, ...first }, 2).map(
      (at) => first.pixels[at] - second.pixels[at],
    );
    const flicker = median(changes);
    // Flicker is taken out first, or it would pass for motion or for a cut.
    const pair = { from, to: brightened(heap, to, size, flow.level, flicker) };
    estimateFlow(heap, pair, size, flow);
    // On a blank picture, one speck is all the detail there is, and no motion explains it.
    const changed = changes.filter((change) => Math.abs(change - flicker) > 6 * STEP).length / changes.length;
    return (
      changed < LEAST_CHANGE ||
      unexplained(heap, pair, resampled(heap, flow, wholeGrid(size, Math.max(flow.level, level)))) < CUT
    );
  });
}

/** A flow's vectors, copied out of the heap. */
export interface Motion extends Grid {
  vectors: Float32Array;
}

export const motionOf = (heap: Heap, flow: Flow): Motion => ({
  ...flow,
  vectors: vectorsOf(heap, flow).slice(),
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
