import type { SolverReport } from '../../common/reports';
import { shareOut } from '../kernels/shares';
import { withBlocks } from '../kernels/simd/blocks';
import { simdVariant } from '../kernels/simd/modules';
import type { ThreadPool } from '../threads/pool';
import { defineTask } from '../threads/task';
import { finish, startQnttnn } from './completion';
import type { Completer, Problem } from './problem';
import { meanConvergence, solve } from './solve';

export const SIMD_BACKEND = `simd (${simdVariant})`;

/** A problem with slices of more pixels than this is worth sharing between threads. */
const LARGE_SLICE = 64 * 64;

const isLarge = ({ rows, columns }: Problem): boolean => rows * columns > LARGE_SLICE;

export const solveBatch = defineTask('solveBatch', (heap, problems: readonly Problem[]) =>
  problems.map((problem) => solve(heap, problem)),
);

/** Gives each thread whole problems if they are small, and a share of each if they are large. */
export class SimdCompleter implements Completer {
  constructor(private readonly pool: ThreadPool) {}

  async complete(problems: readonly Problem[], signal: AbortSignal): Promise<SolverReport> {
    signal.throwIfAborted();
    const small = problems.filter((problem) => !isLarge(problem));
    const runs = (await this.pool.map(solveBatch, shareOut(this.pool, small))).flat();
    for (const problem of problems.filter(isLarge)) runs.push(await this.completeLarge(problem, signal));
    return { backend: SIMD_BACKEND, convergence: meanConvergence(runs) };
  }

  private completeLarge(problem: Problem, signal: AbortSignal): Promise<number[]> {
    return withBlocks(this.pool.heap, async (allocate) => {
      const completion = startQnttnn(this.pool, allocate, problem, problem.parameters);
      const convergence = await finish(completion, problem.parameters, signal);
      if (problem.model !== undefined) await completion.writeModel(problem.model);
      return convergence;
    });
  }
}
