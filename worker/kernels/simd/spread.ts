import type { ThreadPool } from '../../threads/pool';
import { defineTask } from '../../threads/task';
import { replay, type Command } from '../commands';
import { relativeChange } from '../kernels';
import { shareOut } from '../shares';
import { sliceAt, type Tensor } from '../tensor';
import { addressOf, type Address } from './address';
import { algebraOf } from './algebra';
import { leadingAxes, nearestAxes } from './axes';
import type { Heap } from './heap';
import { SimdKernels } from './simd-kernels';

/** Floats of each slice that go through a run of kernels together, and so stay in the cache. */
const BLOCK = 512;
/** The work is cut the same way for any number of threads, so that sums round the same way. */
const PARTS = 24;

interface Pass {
  like: Tensor;
  commands: Command[];
  /** Each is a range of the floats in a slice. */
  parts: [from: number, to: number][];
  correlate?: [a: Tensor, b: Tensor];
}

export const runParts = defineTask('runParts', (heap, { like, commands, parts, correlate }: Pass) =>
  parts.map(([from, to]) => {
    const kernels = new SimdKernels(heap, like);
    const count = correlate ? correlate[0].slices * correlate[1].slices : 0;
    const products = heap.doubles(heap.temporary(8 * count), count).fill(0);
    for (let first = from; first < to; first += BLOCK) {
      kernels.limitTo(first, Math.min(BLOCK, to - first));
      for (const command of commands) replay(kernels, command);
      if (correlate) kernels.correlate(addressOf(products), ...correlate);
    }
    return { change: [...kernels.change], products: products.slice() };
  }),
);

export const shrinkSlice = defineTask(
  'shrinkSlice',
  (heap, [y, ...rest]: Parameters<SimdKernels['shrink']>) => new SimdKernels(heap, y).shrink(y, ...rest),
);

function withSum(heap: Heap, terms: Float64Array[], use: (sum: Address) => void): void {
  heap.scope(() => {
    const sum = heap.doubles(heap.temporary(terms[0].byteLength), terms[0].length).fill(0);
    for (const term of terms) for (let at = 0; at < sum.length; at++) sum[at] += term[at];
    use(addressOf(sum));
  });
}

/** Runs commands on large tensors, with the slices of `like`, over all threads. Gives the relative change of X. */
export async function spread(pool: ThreadPool, like: Tensor, commands: readonly Command[]): Promise<number> {
  const { heap } = pool;
  const pixelwise: Command[] = [];
  let [moved, before] = [0, 0];

  async function flush(correlate?: Pass['correlate']): Promise<Float64Array[]> {
    if (pixelwise.length === 0 && !correlate) return [];
    const share = 16 * Math.ceil(like.length / 16 / PARTS);
    const all: Pass['parts'] = [];
    for (let from = 0; from < like.length; from += share)
      all.push([from, Math.min(like.length, from + share)]);
    const passes = shareOut(pool, all).map((parts) => ({ like, commands: pixelwise, parts, correlate }));
    const results = (await pool.map(runParts, passes)).flat();
    pixelwise.length = 0;
    for (const { change } of results) [moved, before] = [moved + change[0], before + change[1]];
    return results.map(({ products }) => products);
  }

  for (const command of commands) {
    if (command.name === 'shrink') {
      const [y, tau, shrinkage] = command.args;
      await flush();
      const slices = Array.from({ length: y.slices }, (_, i) => ({
        ...y,
        address: sliceAt(y, i),
        slices: 1,
      }));
      await pool.map(
        shrinkSlice,
        slices.map((slice): typeof command.args => [slice, tau, shrinkage]),
      );
    } else if (command.name === 'principalAxes') {
      const [t, x] = command.args;
      withSum(heap, await flush([x, x]), (sum) => leadingAxes(heap, algebraOf(heap), t, sum));
    } else if (command.name === 'procrustes') {
      const [t, z, x, alpha, rho] = command.args;
      withSum(heap, await flush([z, x]), (sum) => nearestAxes(heap, algebraOf(heap), t, sum, alpha, rho));
    } else pixelwise.push(command);
  }
  await flush();
  return relativeChange(moved, before);
}
