import type { Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { createFlow, vectorsOf, wholeGrid, type Flow, type Grid } from './flow';
import { motionKernels } from './kernels';
import { levelCount, levelOf, type Pyramid } from './pyramid';

// Optical flow after DIS (Kroeger and others): patches are matched coarse to fine, and then relaxed variationally.

/** Two frames to match. With a lever, the flow belongs to a frame between them: see assembly/motion/pairing.ts. */
export interface Pair {
  from: Pyramid;
  to: Pyramid;
  lever?: number;
}

export interface Effort {
  /** Sweeps in which nodes try their neighbours' motion, and how far they step from it. */
  sweeps: number;
  radius: number;
  /** Gauss–Newton steps. */
  steps: number;
}

const PATCH_BYTES = 128;

function pairingOf(heap: Heap, { from, to, lever = 0 }: Pair, flow: Flow): Address {
  const pairing = heap.temporary(RECORD_BYTES + 7 * PATCH_BYTES);
  return writeRecord(heap, 'Pairing', pairing, {
    from: levelOf(from, flow.level),
    to: levelOf(to, flow.level),
    flow: flow.address,
    patches: dataOf(pairing),
    lever,
  });
}

/** Improves a flow in place, on its own level. */
export function refine(heap: Heap, pair: Pair, flow: Flow, { sweeps, radius, steps }: Effort): void {
  const { search, relax, relaxBytes } = motionKernels(heap);
  heap.scope(() => {
    const pairing = pairingOf(heap, pair, flow);
    const directionOf = (sweep: number): number => ((sweep + flow.level) % 2 ? -1 : 1);
    const radiusOf = (sweep: number): number => (sweep === 0 ? radius : 0);
    const last = sweeps - 1;
    for (let sweep = 0; sweep < last; sweep++) search(pairing, directionOf(sweep), radiusOf(sweep));
    relax(
      pairing,
      sweeps > 0 ? directionOf(last) : 0,
      radiusOf(last),
      steps,
      heap.temporary(relaxBytes(pairing)),
    );
  });
}

/** A temporary flow with the motion of `source`, times `factor`, on another grid. */
export function resampled(heap: Heap, source: Flow, grid: Grid, factor = 1): Flow {
  const result = createFlow(heap, grid);
  motionKernels(heap).resample(source.address, factor, result.address);
  return result;
}

/** A temporary flow: the motion of `first`, and then of `second` from where that leads. */
export function followed(heap: Heap, first: Flow, second: Flow): Flow {
  const result = createFlow(heap, first);
  motionKernels(heap).follow(first.address, second.address, result.address);
  return result;
}

/** The motion of the whole picture, found coarse to fine down to the level of `result`. */
export function estimateFlow(heap: Heap, pair: Pair, size: Size, result: Flow): void {
  heap.scope(() => {
    let flow = createFlow(heap, wholeGrid(size, levelCount(size) - 1));
    vectorsOf(heap, flow).fill(0);
    for (let level = flow.level; level >= result.level; level--) {
      flow = resampled(heap, flow, wholeGrid(size, level));
      const isLast = level === result.level;
      refine(
        heap,
        pair,
        flow,
        isLast ? { sweeps: 1, radius: 2, steps: 2 } : { sweeps: 2, radius: 4, steps: 2 },
      );
    }
    vectorsOf(heap, result).set(vectorsOf(heap, flow));
  });
}

/** How much of the pictures' detail `flow` fails to explain, from 0 to 1. */
export function unexplained(heap: Heap, pair: Pair, flow: Flow): number {
  return heap.scope(() => motionKernels(heap).unexplained(pairingOf(heap, pair, flow)));
}
