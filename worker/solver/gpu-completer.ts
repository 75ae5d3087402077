import { reportOf } from '../../common/failure';
import type { SolverReport } from '../../common/reports';
import { recording, type Command } from '../kernels/commands';
import type { Device } from '../kernels/gpu/device';
import { GpuKernels } from '../kernels/gpu/gpu-kernels';
import { Mirror } from '../kernels/gpu/mirror';
import { withBlocks } from '../kernels/simd/blocks';
import type { Heap } from '../kernels/simd/heap';
import { createTensor, floatsOf, type Allocate, type Tensor } from '../kernels/tensor';
import type { ThreadPool } from '../threads/pool';
import { pack, unpack } from './packing';
import type { Completer, Problem } from './problem';
import { createVariables, hasFinished, qnttnn } from './qnttnn';
import { SimdCompleter } from './simd-completer';
import { meanConvergence } from './solve';

/** The entries of X in one batch: 16 MB as floats, which every GPU can hold several times. */
const BATCH_ENTRIES = 2 ** 20;

/** Problems that can go through the kernels side by side. */
function batchesOf(problems: readonly Problem[]): Problem[][] {
  const batches: Problem[][] = [];
  const open = new Map<string, Problem[]>();
  for (const problem of problems) {
    const { rows, columns, slices, parameters } = problem;
    const key = JSON.stringify([rows, columns, slices, parameters]);
    const batch = open.get(key);
    if (batch && (batch.length + 1) * rows * columns * slices <= BATCH_ENTRIES) batch.push(problem);
    else open.set(key, batches[batches.push([problem]) - 1]);
  }
  return batches;
}

/** Completes problems on gpu.js. Once the device has failed, SIMD does what is left, and all later work. */
export class GpuCompleter implements Completer {
  private failure: string | undefined;

  constructor(
    private readonly pool: ThreadPool,
    private readonly device: Device,
    private readonly onFailure?: () => void,
  ) {}

  async complete(problems: readonly Problem[], signal: AbortSignal): Promise<SolverReport> {
    const finished = new Map<Problem, number[]>();
    for (const batch of batchesOf(problems)) {
      if (this.failure) break;
      const mirror = new Mirror(this.pool.heap, this.device);
      try {
        await withBlocks(this.pool.heap, (allocate) => this.solve(batch, mirror, allocate, finished, signal));
      } catch (error) {
        signal.throwIfAborted();
        this.failure ??= `gpu.js (${this.device.info.mode}) failed: ${reportOf(error).message}`;
        this.onFailure?.();
      } finally {
        // A device that has hung must not be waited for again.
        mirror.release().catch(() => undefined);
      }
    }
    const rest = problems.filter((problem) => !finished.has(problem));
    if (rest.length > 0)
      return { ...(await new SimdCompleter(this.pool).complete(rest, signal)), fallback: this.failure };
    return {
      backend: `gpu.js (${this.device.info.mode})`,
      convergence: meanConvergence([...finished.values()]),
    };
  }

  /** A problem is written to only as it joins `finished`, so any other can start again elsewhere. */
  private async solve(
    batch: Problem[],
    mirror: Mirror,
    allocate: Allocate,
    finished: Map<Problem, number[]>,
    signal: AbortSignal,
  ): Promise<void> {
    const { heap } = this.pool;
    const kernels = new GpuKernels(this.pool, mirror);
    const runs = batch.map((problem) => {
      const variables = createVariables(
        heap,
        allocate,
        pack(heap, allocate, problem),
        problem.parameters.rank,
      );
      const [commands, convergence]: [Command[], number[]] = [[], []];
      const iterations = qnttnn(recording(commands), variables, problem.parameters);
      return { ...variables, problem, commands, convergence, iterations };
    });
    const wantsModels = batch.some(({ model }) => model !== undefined);
    const models = wantsModels ? runs.map(({ x }) => createTensor(heap, allocate, x, x.slices)) : [];

    while (batch.some((problem) => !finished.has(problem))) {
      signal.throwIfAborted();
      for (const { iterations } of runs) iterations.next();
      await kernels.run(runs.map(({ commands }) => commands.splice(0)));
      runs.forEach(({ convergence }, index) => convergence.push(kernels.changes[index]));
      const ending = runs.filter(
        ({ problem, convergence }) => !finished.has(problem) && hasFinished(convergence, problem.parameters),
      );
      if (ending.length === 0) continue;

      await mirror.download(runs.map(({ x }) => x));
      if (wantsModels) {
        kernels.transformBack(
          models,
          runs.map(({ z }) => z),
          runs.map(({ t }) => t),
        );
        await mirror.download(models);
      }
      if (!ending.every(({ problem, x }) => keepsObserved(heap, problem, x)))
        throw new Error('It changed observed pixels.');
      for (const run of ending) {
        const { problem, x, convergence } = run;
        unpack(heap, problem.values, x);
        if (problem.model !== undefined) unpack(heap, problem.model, models[runs.indexOf(run)]);
        finished.set(problem, [...convergence]);
      }
    }
  }
}

/** A GPU that is out of memory, or whose driver is faulty, may give wrong numbers and no error. This notices most. */
function keepsObserved(heap: Heap, { values, observed, rows, columns, slices }: Problem, x: Tensor): boolean {
  const pixels = rows * columns;
  const [before, after] = [heap.floats(values, 3 * pixels * slices), floatsOf(heap, x)];
  return heap.bytes(observed, pixels * slices).every((isObserved, at) => {
    const [slice, pixel] = [Math.floor(at / pixels), at % pixels];
    return (
      !isObserved ||
      Math.abs(after[slice * x.length + 4 * pixel + 1] - before[3 * slice * pixels + pixel]) < 1e-6
    );
  });
}
