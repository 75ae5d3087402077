import { relativeChange } from '../kernels/kernels';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { SimdKernels } from '../kernels/simd/simd-kernels';
import { pack, unpack } from './packing';
import type { Problem } from './problem';
import { createVariables, hasFinished, qnttnn } from './qnttnn';

/** Completes one problem in place, on this thread. Gives the relative change of X in each iteration. */
export function solve(heap: Heap, problem: Problem): number[] {
  return heap.scope(() => {
    const { parameters } = problem;
    const allocate = (bytes: number): Address => heap.temporary(bytes);
    const variables = createVariables(heap, allocate, pack(heap, allocate, problem), parameters.rank);
    const { x, z, t } = variables;
    const kernels = new SimdKernels(heap, x);
    const iterations = qnttnn(kernels, variables, parameters);
    const convergence: number[] = [];
    do {
      kernels.change.fill(0);
      iterations.next();
      convergence.push(relativeChange(kernels.change[0], kernels.change[1]));
    } while (!hasFinished(convergence, parameters));

    unpack(heap, problem.values, x);
    if (problem.model !== undefined) {
      kernels.transformBack(x, z, t);
      unpack(heap, problem.model, x);
    }
    return convergence;
  });
}

/** The mean change in each iteration, over the problems that reached it. */
export function meanConvergence(runs: readonly (readonly number[])[]): number[] {
  const longest = runs.reduce((length, run) => Math.max(length, run.length), 0);
  return Array.from({ length: longest }, (_, iteration) => {
    const reached = runs.filter((run) => iteration < run.length);
    return reached.reduce((sum, run) => sum + run[iteration], 0) / reached.length;
  });
}
