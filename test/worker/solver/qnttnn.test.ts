import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Activation } from '../../../common/settings';
import { Heap } from '../../../worker/kernels/simd/heap';
import { SimdKernels } from '../../../worker/kernels/simd/simd-kernels';
import { pack } from '../../../worker/solver/packing';
import { createVariables, qnttnn } from '../../../worker/solver/qnttnn';
import { solve } from '../../../worker/solver/solve';
import { distance, identity, norm, nuclearNorm, PHI, times, transpose } from '../../support/algebra/matrices';
import { fold, loadMatrix, loadTensor, lowRankProblem } from '../../support/algebra/tensors';

const heap = new Heap();
const allocate = (bytes: number) => heap.allocate(bytes);
const gap = (a: number[], b: number[]) => norm(a.map((value, i) => value - b[i]));
const penalty = fc.constantFrom(1, 10, 100);

test.each(Activation.options)('with %s the objective never rises, and T stays orthonormal', (activation) =>
  fc.assert(
    fc.property(penalty, penalty, fc.nat(), (alpha, beta, seed) => {
      const { problem } = lowRankProblem(
        heap,
        { rows: 4, columns: 5, slices: 6, seed },
        { alpha, beta, activation },
      );
      const variables = createVariables(heap, allocate, pack(heap, allocate, problem), 3);
      const iterations = qnttnn(new SimdKernels(heap, variables.x), variables, problem.parameters);
      let previous = Infinity;
      for (let k = 0; k < 10; k++) {
        iterations.next();
        const [x, y, z] = [variables.x, variables.y, variables.z].map((tensor) => loadTensor(heap, tensor));
        const t = loadMatrix(heap, variables.t);
        const objective =
          y.reduce((sum, slice) => sum + nuclearNorm(fold(slice, 5)), 0) +
          (alpha / 2) * gap(x.flat(), times(transpose(t), z).flat()) ** 2 +
          (beta / 2) * gap(y.flat(), z.flat().map(PHI[activation])) ** 2;
        expect(objective).toBeLessThanOrEqual(previous * (1 + 1e-5));
        expect(distance(times(t, transpose(t)), identity(3))).toBeLessThan(1e-5);
        previous = objective;
      }
    }),
    { numRuns: 6 },
  ),
);

test('observed entries keep their exact values, at any size and rank', () => {
  const size = fc.integer({ min: 1, max: 12 });
  fc.assert(
    fc.property(size, size, size, size, fc.nat(), (rows, columns, slices, rank, seed) => {
      const { problem, truth, isObserved, read } = lowRankProblem(
        heap,
        { rows, columns, slices, seed },
        { rank },
      );
      solve(heap, problem);
      expect(
        read().every((value, at) => (isObserved(at) ? value === truth[at] : Number.isFinite(value))),
      ).toBe(true);
    }),
  );
});

test.each(['soft', 'garrote'] as const)(
  'a low-rank tensor is recovered from half of its entries (%s)',
  (shrinkage) => {
    const parameters = { rank: 2, alpha: 30, beta: 30, iterations: 300, shrinkage };
    const { problem, truth, read } = lowRankProblem(
      heap,
      { rows: 20, columns: 24, slices: 12, share: 0.5 },
      parameters,
    );
    expect(gap(read(), truth) / norm(truth)).toBeGreaterThan(0.6);
    solve(heap, problem);
    expect(gap(read(), truth) / norm(truth)).toBeLessThan(0.05);
    expect(gap(read(problem.model), truth) / norm(truth)).toBeLessThan(0.05);
  },
);

test('a tensor of zeros stays zero', () => {
  const { problem, read } = lowRankProblem(heap, { share: 0 });
  expect(solve(heap, problem)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(Math.max(...read().map(Math.abs))).toBeLessThan(1e-6);
});

test('it stops at the tolerance, but not on a first X that has yet to move', () => {
  const { problem } = lowRankProblem(heap, {}, { rank: 8, iterations: 500, tolerance: 2e-3 });
  const changes = solve(heap, problem);
  expect(changes[0]).toBeLessThan(2e-3);
  expect(changes.length).toBeGreaterThan(3);
  expect(changes.slice(1).findIndex((change) => change < 2e-3)).toBe(changes.length - 2);
});

const ORACLE = `
import json, sys, numpy, qnttnn
values, observed = json.load(sys.stdin)
guess = numpy.float32(values).reshape(8, 3, 12, 10).transpose(0, 2, 3, 1)
result = qnttnn.complete(guess, numpy.reshape(observed, (8, 12, 10)) > 0, 3, 10, 10, 6)
json.dump(result.transpose(0, 3, 1, 2).ravel().tolist(), sys.stdout)`;

test('it agrees with the NumPy oracle', ({ skip }) => {
  const python = (program: string, input = '') =>
    spawnSync('/usr/bin/python3', ['-B', '-c', program], {
      cwd: resolve('../shared/reference'),
      input,
      encoding: 'utf8',
    });
  skip(python('import qnttnn').status !== 0, 'It needs ../shared/reference and python3-scipy.');
  const { problem, read } = lowRankProblem(heap, {});
  const { stdout } = python(ORACLE, JSON.stringify([read(), [...heap.bytes(problem.observed, 8 * 12 * 10)]]));
  solve(heap, problem);
  expect(distance(read(), JSON.parse(stdout))).toBeLessThan(1e-4);
});
