import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../../../worker/kernels/simd/heap';
import { SimdKernels } from '../../../worker/kernels/simd/simd-kernels';
import { createTensor, sliceAt } from '../../../worker/kernels/tensor';
import { distance, mapSingularValues, seeded, tabulate, times } from '../../support/algebra/matrices';

const heap = new Heap();

test('real slices of any shape and rank are thresholded as by their SVD', () => {
  const size = fc.integer({ min: 1, max: 20 });
  fc.assert(
    fc.property(size, size, size, fc.nat(), (rows, columns, rank, seed) => {
      const random = seeded(seed);
      const matrix = (height: number, width: number) => tabulate(height, () => tabulate(width, random));
      const diagonal = tabulate(rows, (i) => tabulate(columns, (j) => (i === j ? 2 : 0)));
      const slices = [
        times(matrix(rows, rank), matrix(rank, columns)),
        diagonal,
        diagonal.map((row) => row.map(() => 0)),
      ];
      const y = createTensor(
        heap,
        (bytes) => heap.allocate(bytes),
        { rows, columns, parts: 1 },
        slices.length,
      );
      const views = slices.map((_, index) => heap.floats(sliceAt(y, index), rows * columns));
      views.forEach((view, index) => view.set(slices[index].flat()));
      heap.scope(() => new SimdKernels(heap, y).shrink(y, 0.8, 'soft'));
      const expected = slices.map((slice) => mapSingularValues(slice, (sigma) => Math.max(0, sigma - 0.8)));
      expect(
        distance(
          views.map((view) => [...view]),
          expected,
        ),
      ).toBeLessThan(1e-4);
    }),
  );
});
