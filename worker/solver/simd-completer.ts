import type { SolverReport } from '../../common/reports';
import { simdVariant } from '../kernels/simd/modules';
import type { ThreadPool } from '../threads/pool';
import type { Completer, Problem } from './problem';
import { meanConvergence } from './solve';
import { solveTask } from './tasks';

export const SIMD_BACKEND = `simd (${simdVariant})`;

/** Enough tasks to even out the load, and few enough that messages cost little. */
const TASKS_PER_THREAD = 4;

/** Gives each thread whole problems. */
export class SimdCompleter implements Completer {
  constructor(private readonly pool: ThreadPool) {}

  async complete(problems: readonly Problem[], signal: AbortSignal): Promise<SolverReport> {
    signal.throwIfAborted();
    const share = Math.ceil(problems.length / (TASKS_PER_THREAD * this.pool.size));
    const batches: Problem[][] = [];
    for (let first = 0; first < problems.length; first += share)
      batches.push(problems.slice(first, first + share));
    const runs = await this.pool.map(solveTask, batches);
    return { backend: SIMD_BACKEND, convergence: meanConvergence(runs.flat()) };
  }
}
