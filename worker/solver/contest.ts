import { createHash } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { withBlocks } from '../kernels/simd/blocks';
import type { Heap } from '../kernels/simd/heap';
import type { Completer, Parameters, Problem } from './problem';

export type Winner = 'simd' | 'gpu';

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

/** The milliseconds that a batch of typical tubes takes once the code is compiled. Infinite if it fell back. */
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
    return fallback ? Infinity : performance.now() - start;
  });
}

/** A result holds for one runtime on one processor. */
function fileIn(folder: string): string {
  const machine = `${process.versions.electron ?? process.version} ${cpus().at(0)?.model}`;
  return join(folder, `backend-${createHash('sha1').update(machine).digest('hex').slice(0, 8)}.txt`);
}

async function rememberedWinner(folder: string): Promise<Winner | undefined> {
  const text = await readFile(fileIn(folder), 'utf8').catch(() => '');
  return (['simd', 'gpu'] as const).find((winner) => winner === text.trim());
}

/**
 * The winner on record in `folder`, or else of `contest`. If two processes hold one at once, the first result stands
 * for both, so that a preview and an export run on the same back end.
 */
export async function winnerOf(folder: string, contest: () => Promise<Winner>): Promise<Winner> {
  const known = await rememberedWinner(folder);
  if (known) return known;
  const winner = await contest();
  const first = await rememberedWinner(folder);
  if (first) return first;
  // A folder that cannot be written only means another contest next time.
  await mkdir(folder, { recursive: true })
    .then(() => writeFile(fileIn(folder), `${winner}\n`))
    .catch(() => undefined);
  return (await rememberedWinner(folder)) ?? winner;
}
