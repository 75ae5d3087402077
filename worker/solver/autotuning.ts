// Autotuning: each back end is timed on a batch of typical tubes, and the faster is remembered.
import { createHash } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { withBlocks } from '../kernels/simd/blocks';
import type { Heap } from '../kernels/simd/heap';
import type { Completer, Parameters, Problem } from './problem';

export type Faster = 'simd' | 'gpu';

const [TUBES, SIDE, SLICES] = [48, 16, 9];
const PARAMETERS: Parameters = {
  rank: 5,
  alpha: 10,
  beta: 5,
  rho: 1e-3,
  activation: 'tanh',
  shrinkage: 'garrote',
  iterations: 4,
  tolerance: 0,
};

/** The milliseconds that a batch of typical tubes takes once the code is compiled. A fallback is an error. */
export function timeOf(heap: Heap, completer: Completer, tubes = TUBES): Promise<number> {
  return withBlocks(heap, async (allocate) => {
    const count = SIDE * SIDE * SLICES;
    const problems = Array.from({ length: tubes }, (_, tube): Problem => {
      const [values, observed] = [allocate(12 * count), allocate(count)];
      heap
        .floats(values, 3 * count)
        .forEach((_, at, floats) => (floats[at] = 0.1 * Math.sin(tube + at * at)));
      heap
        .bytes(observed, count)
        .fill(1)
        .fill(0, 0, 3 * SIDE);
      return { rows: SIDE, columns: SIDE, slices: SLICES, values, observed, parameters: PARAMETERS };
    });
    const { signal } = new AbortController();
    await completer.complete(problems, signal);
    const start = performance.now();
    const { fallback } = await completer.complete(problems, signal);
    if (fallback) throw new Error(fallback);
    return performance.now() - start;
  });
}

/** A result holds for one runtime, processor, graphics card and driver. */
function fileIn(folder: string, hardware: string): string {
  const machine = `${process.versions.electron ?? process.version} ${cpus().at(0)?.model} ${hardware}`;
  return join(folder, `backend-${createHash('sha1').update(machine).digest('hex').slice(0, 8)}.txt`);
}

async function recorded(file: string): Promise<Faster | undefined> {
  const text = await readFile(file, 'utf8').catch(() => '');
  return (['simd', 'gpu'] as const).find((backend) => backend === text.trim());
}

/**
 * The faster back end on record in `folder`, or else by `measure`. If that throws or gives nothing, nothing is recorded.
 * If two processes measure at once, the first result stands for both, so that a preview and an export agree.
 */
export async function autotune(
  folder: string,
  hardware: string,
  measure: () => Promise<Faster | undefined>,
): Promise<Faster | undefined> {
  const file = fileIn(folder, hardware);
  const known = await recorded(file);
  if (known) return known;
  const measured = await measure();
  const first = await recorded(file);
  if (first || !measured) return first;
  // A folder that cannot be written only means measuring again next time.
  await mkdir(folder, { recursive: true })
    .then(() => writeFile(file, `${measured}\n`))
    .catch(() => undefined);
  return (await recorded(file)) ?? measured;
}
