import type { Size } from '../../common/geometry';
import type { Address, Heap } from '../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { createField, vectorsOf, wholeGrid, type Field, type Grid } from './field';
import { motionKernels } from './kernels';
import { levelCount, levelOf, type Pyramid } from './pyramid';

/** Two frames to match. With a lever, the field belongs to a frame between them: see assembly/motion/pairing.ts. */
export interface Pair {
  from: Pyramid;
  to: Pyramid;
  lever?: number;
  pivots?: Field;
}

export interface Effort {
  /** Sweeps in which nodes try their neighbours' motion, and how far they step from it. */
  sweeps: number;
  radius: number;
  /** Gauss–Newton steps. */
  steps: number;
}

const PATCH_BYTES = 128;
const EQUATION_BYTES = 32;

function pairingOf(heap: Heap, { from, to, lever = 0, pivots }: Pair, field: Field): Address {
  const pairing = heap.temporary(RECORD_BYTES + 2 * PATCH_BYTES);
  const levels = [levelOf(from, field.level), levelOf(to, field.level)];
  const fields = [
    ...levels,
    field.address,
    pivots ? pivots.address + RECORD_BYTES : 0,
    pairing + RECORD_BYTES,
  ];
  heap.floats(pairing + 4 * fields.length, 1)[0] = lever;
  return writeRecord(heap, pairing, fields);
}

/** Improves a field in place, on its own level. */
export function refine(heap: Heap, pair: Pair, field: Field, { sweeps, radius, steps }: Effort): void {
  const { search, relax } = motionKernels(heap);
  heap.scope(() => {
    const pairing = pairingOf(heap, pair, field);
    for (let sweep = 0; sweep < sweeps; sweep++)
      search(pairing, (sweep + field.level) % 2 ? -1 : 1, sweep === 0 ? radius : 0);
    relax(pairing, steps, heap.temporary(EQUATION_BYTES * (field.columns * field.rows + 1)));
  });
}

/** A temporary field with the motion of `source`, times `factor`, on another grid. */
export function resampled(heap: Heap, source: Field, grid: Grid, factor = 1): Field {
  const result = createField(heap, grid);
  motionKernels(heap).resample(source.address, factor, result.address);
  return result;
}

/** A temporary field: the motion of `first`, and then of `second` from where that leads. */
export function followed(heap: Heap, first: Field, second: Field): Field {
  const result = createField(heap, first);
  motionKernels(heap).follow(first.address, second.address, result.address);
  return result;
}

/** The motion of the whole picture, found coarse to fine down to the level of `result`. */
export function estimateFlow(heap: Heap, pair: Pair, size: Size, result: Field): void {
  heap.scope(() => {
    let field = createField(heap, wholeGrid(size, levelCount(size) - 1));
    vectorsOf(heap, field).fill(0);
    for (let level = field.level; level >= result.level; level--) {
      field = resampled(heap, field, wholeGrid(size, level));
      const isLast = level === result.level;
      refine(
        heap,
        pair,
        field,
        isLast ? { sweeps: 1, radius: 2, steps: 2 } : { sweeps: 2, radius: 4, steps: 2 },
      );
    }
    vectorsOf(heap, result).set(vectorsOf(heap, field));
  });
}

/** A cut leaves at least this share of the detail unexplained, on the small level. */
export const CUT = 0.45;

/** How much of the pictures' detail `field` fails to explain, from 0 to 1. */
export function unexplained(heap: Heap, pair: Pair, field: Field): number {
  return heap.scope(() =>
    motionKernels(heap).unexplained(pairingOf(heap, pair, field), heap.temporary(PATCH_BYTES)),
  );
}
