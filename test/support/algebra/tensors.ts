import type { Heap } from '../../../worker/kernels/simd/heap';
import {
  createMatrix,
  createTensor,
  floatsOf,
  sliceAt,
  type Matrix,
  type Tensor,
} from '../../../worker/kernels/tensor';
import type { Parameters, Problem } from '../../../worker/solver/problem';
import { seeded, tabulate, type Quaternions, type Real } from './matrices';

/** A quaternion tensor from its mode-3 unfolding: a row of floats for each slice. */
export function storeTensor(heap: Heap, rows: number, columns: number, slices: Real): Tensor {
  const tensor = createTensor(
    heap,
    (bytes) => heap.allocate(bytes),
    { rows, columns, parts: 4 },
    slices.length,
  );
  slices.forEach((slice, index) => heap.floats(sliceAt(tensor, index), slice.length).set(slice));
  return tensor;
}

export function storeMatrix(heap: Heap, rows: Real): Matrix {
  const matrix = createMatrix((bytes) => heap.allocate(bytes), rows.length, rows[0].length);
  floatsOf(heap, matrix).set(rows.flat());
  return matrix;
}

export const loadTensor = (heap: Heap, tensor: Tensor): Real =>
  tabulate(tensor.slices, (slice) => [
    ...heap.floats(sliceAt(tensor, slice), 4 * tensor.rows * tensor.columns),
  ]);

export const loadMatrix = (heap: Heap, { address, rows, columns }: Matrix): Real =>
  tabulate(rows, (row) => [...heap.floats(address + 4 * row * columns, columns)]);

export const fold = (slice: number[], columns: number): Quaternions =>
  tabulate(slice.length / 4 / columns, (i) =>
    tabulate(columns, (j) => slice.slice(4 * (i * columns + j), 4 * (i * columns + j + 1))),
  );

export const PARAMETERS: Parameters = {
  rank: 3,
  alpha: 10,
  beta: 10,
  rho: 1e-3,
  activation: 'tanh',
  shrinkage: 'soft',
  iterations: 6,
  tolerance: 0,
};

/** Two separable patterns that wax and wane, with `share` of the pixels observed and zeros in the rest. */
export function lowRankProblem(
  heap: Heap,
  { rows = 12, columns = 10, slices = 8, share = 0.6, seed = 1 },
  parameters: Partial<Parameters> = {},
) {
  const random = seeded(seed);
  const terms = tabulate(2, () => [slices, 3, rows, columns].map((count) => tabulate(count, random)));
  const pixels = rows * columns;
  const [values, model] = tabulate(2, () => heap.allocate(12 * pixels * slices));
  const observed = heap.allocate(pixels * slices);
  const flags = heap.bytes(observed, pixels * slices);
  flags.set(tabulate(flags.length, () => Number(Math.abs(random()) < share)));
  const isObserved = (at: number) => flags[Math.floor(at / pixels / 3) * pixels + (at % pixels)] === 1;
  const truth = tabulate(3 * pixels * slices, (at) => {
    const indices = [at / pixels / 3, (at / pixels) % 3, (at % pixels) / columns, at % columns].map(
      Math.floor,
    );
    const products = terms.map((factors) =>
      factors.reduce((product, factor, k) => product * factor[indices[k]], 0.5),
    );
    return Math.fround(products[0] + products[1]);
  });
  heap.floats(values, truth.length).set(truth.map((value, at) => (isObserved(at) ? value : 0)));
  const problem: Problem = {
    rows,
    columns,
    slices,
    values,
    observed,
    model,
    parameters: { ...PARAMETERS, ...parameters },
  };
  const read = (address = values) => [...heap.floats(address, truth.length)];
  return { problem, truth, isObserved, read };
}
