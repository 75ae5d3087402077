import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { Activation } from '../../../common/settings';
import { recording, type Command } from '../../../worker/kernels/commands';
import type { Kernels } from '../../../worker/kernels/kernels';
import type { Tensor } from '../../../worker/kernels/tensor';
import { GpuCompleter } from '../../../worker/solver/gpu-completer';
import { solve } from '../../../worker/solver/solve';
import * as plain from '../../support/algebra/matrices';
import { distance, tabulate, times, transpose } from '../../support/algebra/matrices';
import {
  fold,
  loadMatrix,
  loadTensor,
  lowRankProblem,
  storeMatrix,
  storeTensor,
} from '../../support/algebra/tensors';
import { BACKENDS, pool, type Backend } from './backends';

const { heap } = pool;
afterAll(() => pool.close());

const size = (max: number) => fc.integer({ min: 1, max });
const cases = fc.record({
  rows: size(13),
  columns: size(13),
  slices: size(9),
  rank: size(9),
  seed: fc.nat(),
});

function sceneOf({ rows, columns, slices, rank, seed }: Record<string, number>) {
  const random = plain.seeded(seed);
  const r = Math.min(rank, slices);
  const unfolding = (count: number, scale = 1) =>
    tabulate(count, () => tabulate(4 * rows * columns, () => Math.fround(scale * random())));
  const [x, y, z, g] = [unfolding(slices), unfolding(r), unfolding(r, 4), unfolding(r, 4)];
  const t = tabulate(r, () => tabulate(slices, random));
  const [X, Y, Z, G] = [x, y, z, g].map((values) => storeTensor(heap, rows, columns, values));
  return { random, x, y, z, g, t, X, Y, Z, G, T: storeMatrix(heap, t) };
}

const combine = (a: plain.Real, b: plain.Real, mix: (p: number, q: number, i: number, j: number) => number) =>
  a.map((row, i) => row.map((value, j) => mix(value, b[i][j], i, j)));

const random = plain.seeded(7);
const diagonal = (values: number[]) =>
  values.map((value, i) => values.map((_, j) => [i === j ? value : 0, 0, 0, 0]));
const unitary = (n: number) =>
  plain.unembed(plain.mapSingularValues(plain.embed(plain.randomQuaternions(n, n, random)), () => 1));
const MATRICES: Record<string, plain.Quaternions> = {
  tall: plain.randomQuaternions(11, 4, random),
  wide: plain.randomQuaternions(5, 12, random),
  square: plain.randomQuaternions(16, 16, random),
  'one-entry': [[[1, -2, 0.5, 1]]],
  'one-row': plain.randomQuaternions(1, 6, random),
  'rank-deficient': plain.quaternionProduct(
    plain.randomQuaternions(8, 2, random),
    plain.randomQuaternions(2, 9, random),
  ),
  'repeated-value': [unitary(6), diagonal([3, 3, 3, 2, 2, 0.1]), unitary(6)].reduce(plain.quaternionProduct),
  diagonal: diagonal([2, 2, 0, 5, 2]),
  constant: tabulate(6, () => tabulate(7, () => [0, 0.5, 0.5, 0.5])),
  faint: plain.randomQuaternions(5, 5, () => 1e-20 * random()),
  zero: plain.randomQuaternions(4, 6, () => 0),
};

describe.each(BACKENDS)(
  '$name',
  ({ name, open, runs, skip }: (typeof BACKENDS)[number] & { skip?: string | false }) => {
    let backend: Backend;
    beforeAll(async () => {
      if (!skip) backend = await open();
    });
    beforeEach((context) => context.skip(Boolean(skip), skip || undefined));
    afterAll(() => backend?.close?.());

    function run(out: Tensor, call: (kernels: Kernels) => void) {
      const commands: Command[] = [];
      call(recording(commands));
      return backend.run(out, commands);
    }
    const forAll = (check: (scene: ReturnType<typeof sceneOf>) => Promise<void>, numRuns = runs) =>
      fc.assert(
        fc.asyncProperty(cases, (sizes) => check(sceneOf(sizes))),
        { numRuns, endOnFailure: true },
      );

    test('multiplies along the third mode, both ways', () =>
      forAll(async ({ x, z, t, X, Y, Z, T }) => {
        await run(Y, (kernels) => kernels.transform(Y, X, T));
        expect(distance(loadTensor(heap, Y), times(t, x))).toBeLessThan(1e-5);
        await run(X, (kernels) => kernels.transformBack(X, Z, T));
        expect(distance(loadTensor(heap, X), times(transpose(t), z))).toBeLessThan(1e-5);
      }));

    test('moves only the missing entries, and measures the change', () =>
      forAll(async ({ random, x, z, t, X, Z, T }) => {
        const observed = heap.bytes(heap.allocate(X.slices * X.length), X.slices * X.length).fill(255);
        x.forEach((row, i) =>
          row.forEach((_, j) => i !== 1 && random() > 0 && (observed[i * X.length + j] = 0)),
        );
        const change = await run(X, (kernels) => kernels.fillMissing(X, observed.byteOffset, Z, T, 0.7));
        const moves = combine(x, times(transpose(t), z), (p, q, i, j) =>
          observed[i * X.length + j] ? 0 : 0.7 * (q - p),
        );
        const actual = combine(loadTensor(heap, X), x, (p, q) => p - q);
        expect(distance(actual, moves)).toBeLessThan(1e-5);
        expect(actual.flat().map(Boolean)).toEqual(moves.flat().map(Boolean));
        expect(change).toBeCloseTo(plain.norm(moves.flat()) / plain.norm(x.flat()), 4);
      }));

    test.each(Activation.options)('applies %s', (name) =>
      forAll(async ({ y, z, Y, Z }) => {
        [z[0][0], z[0][1], z[0][2]] = [90, -90, 0];
        heap.floats(Z.address, 3).set([90, -90, 0]);
        await run(Y, (kernels) => kernels.activate(Y, Z, name, 0.9));
        expect(
          distance(
            loadTensor(heap, Y),
            combine(y, z, (p, q) => p + 0.9 * (plain.PHI[name](q) - p)),
          ),
        ).toBeLessThan(2e-5);
      }, 2),
    );

    test.each(Activation.options)('never raises the cost of a Z with %s, however stiff', (name) =>
      forAll(async ({ y, z, g, Y, Z, G }) => {
        await run(Z, (kernels) => kernels.fit(Z, G, Y, name, 0.9, 300));
        const centre = combine(z, g, (p, q) => p + 0.9 * (q - p));
        const costs = (values: plain.Real) =>
          combine(
            values,
            centre,
            (p, q, i, j) => (p - q) ** 2 + 300 * (plain.PHI[name](p) - y[i][j]) ** 2,
          ).flat();
        const [before, after] = [costs(z), costs(loadTensor(heap, Z))];
        expect(after.every((cost, i) => cost <= 1.0001 * before[i] + 1e-5)).toBe(true);
        expect(plain.norm(after)).toBeLessThan(plain.norm(before));
      }, 2),
    );

    test.each(['tanh', 'sigmoid', 'elu', 'swish'] as const)(
      'finds the best Z with %s where the cost is convex',
      (name) =>
        forAll(async ({ y, g, Y, Z, G }) => {
          await run(Z, (kernels) => tabulate(2, () => kernels.fit(Z, G, Y, name, 1, 0.1)));
          const gradients = combine(loadTensor(heap, Z), g, (p, q, i, j) => {
            const cost = (value: number) => (value - q) ** 2 + 0.1 * (plain.PHI[name](value) - y[i][j]) ** 2;
            return (cost(p + 1e-6) - cost(p - 1e-6)) / 2e-6;
          });
          expect(Math.max(...gradients.flat().map(Math.abs))).toBeLessThan(2e-3);
        }, 2),
    );

    test.each(Object.keys(MATRICES))(
      'thresholds a %s matrix as the SVD of its real embedding does',
      async (name) => {
        const matrix = MATRICES[name];
        const shrinkers = { soft: (s: number) => s - 1.5, garrote: (s: number) => s - 1.5 ** 2 / s };
        for (const shrinkage of ['soft', 'garrote'] as const) {
          const Y = storeTensor(heap, matrix.length, matrix[0].length, [matrix.flat(2)]);
          await run(Y, (kernels) => kernels.shrink(Y, 1.5, shrinkage));
          const expected = plain.mapSingularValues(plain.embed(matrix), (s) =>
            s > 1.5 ? shrinkers[shrinkage](s) : 0,
          );
          expect(distance(plain.embed(fold(loadTensor(heap, Y)[0], Y.columns)), expected)).toBeLessThan(5e-5);
        }
      },
    );

    test('thresholds each slice on its own', () =>
      forAll(async ({ y, Y }) => {
        await run(Y, (kernels) => kernels.shrink(Y, 2, 'soft'));
        const shrunk = y.map((slice) =>
          plain.mapSingularValues(plain.embed(fold(slice, Y.columns)), (s) => Math.max(0, s - 2)),
        );
        expect(distance(loadTensor(heap, Y), shrunk.map(plain.unembed))).toBeLessThan(5e-5);
      }, 4));

    test('finds orthonormal axes that hold the leading singular values', () =>
      forAll(async ({ x, X, T }) => {
        await run(X, (kernels) => kernels.principalAxes(T, X));
        const t = loadMatrix(heap, T);
        expect(distance(times(t, transpose(t)), plain.identity(T.rows))).toBeLessThan(1e-5);
        const sigmas = plain.svd(x).map(({ sigma }) => sigma);
        expect(distance(times(t, x).map(plain.norm), sigmas.slice(0, T.rows))).toBeLessThan(1e-3);
      }));

    test.runIf(name.startsWith('gpu.js'))('completes a batch as SIMD completes each problem', async () => {
      const [batch, alone] = tabulate(2, () =>
        tabulate(3, (seed) => lowRankProblem(heap, { seed }, { iterations: 3 })),
      );
      const report = await new GpuCompleter(pool, backend.device!).complete(
        batch.map(({ problem }) => problem),
        new AbortController().signal,
      );
      expect(report.backend).toBe(`gpu.js (${backend.device!.info.mode})`);
      for (const { problem } of alone) solve(heap, problem);
      expect(
        distance(
          batch.map(({ read }) => read()),
          alone.map(({ read }) => read()),
        ),
      ).toBeLessThan(1e-4);
    });

    test('solves the Procrustes problem', () =>
      forAll(async ({ x, z, t, X, Z, T }) => {
        await run(X, (kernels) => kernels.procrustes(T, Z, X, 2, 0.5));
        const d = combine(times(z, transpose(x)), t, (p, q) => 2 * p + 0.5 * q);
        expect(
          distance(
            loadMatrix(heap, T),
            plain.mapSingularValues(d, () => 1),
          ),
        ).toBeLessThan(1e-4);
      }));
  },
);
