import { algebraOf } from '../../worker/kernels/simd/algebra';
import { Heap } from '../../worker/kernels/simd/heap';
import { SimdKernels } from '../../worker/kernels/simd/simd-kernels';
import { createMatrix, createTensor, floatsOf } from '../../worker/kernels/tensor';
import { seeded } from '../support/algebra/matrices';

/** The best of several timings, since other work can only slow one down. */
function gflopsOf(flops: number, work: () => void, prepare = () => {}) {
  let best = Infinity;
  for (const until = performance.now() + 300; performance.now() < until;) {
    prepare();
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return flops / best / 1e6;
}

/** The solver's main kernels on one thread, at the sizes of the paper's experiment. A quaternion multiply-add is 32 flops. */
export function measureKernels(): { name: string; gflops: number }[] {
  const heap = new Heap();
  const [algebra, random] = [algebraOf(heap), seeded(1)];
  const allocate = (bytes: number) => {
    const address = heap.allocate(bytes);
    heap.floats(address, bytes / 4).forEach((_, at, floats) => (floats[at] = random()));
    return address;
  };

  // One block of pixels, as a thread takes them.
  const [slices, rank, floats] = [100, 10, 512];
  const [x, z] = [slices, rank].map((count) =>
    createTensor(heap, allocate, { rows: 1, columns: floats / 4, parts: 4 }, count),
  );
  floatsOf(heap, x).fill(0.5);
  const [t, sums, observed] = [
    createMatrix(allocate, rank, slices),
    allocate(8 * rank * slices),
    allocate(slices * x.length),
  ];
  heap.bytes(observed, slices * x.length).fill(0);
  const kernels = new SimdKernels(heap, x);
  const modeFlops = 2 * slices * rank * x.length;

  const [n, m, stride] = [144, 176, 16 * 177];
  const [h, c, gram, vectors, work] = [0, 1, 2, 3, 4].map(() => allocate(n * stride));
  const makeGram = () => algebra.gram(gram, h, stride, n, m);
  const tridiagonalise = () =>
    algebra.tridiagonalise(gram, n, work, work + stride, work + 2 * stride, work + 3 * stride);
  return Object.entries({
    'mode-3 product': gflopsOf(modeFlops, () => kernels.transform(z, x, t)),
    'X step': gflopsOf(modeFlops, () => kernels.fillMissing(x, observed, z, t, 0.5)),
    'Z Xᵀ of the T step': gflopsOf(modeFlops, () => kernels.correlate(sums, z, x)),
    'quaternion Gram matrix': gflopsOf(16 * n * n * m, makeGram),
    'Householder reduction': gflopsOf((64 / 3) * n ** 3, tridiagonalise, makeGram),
    'back-transformation': gflopsOf(32 * n ** 3, () => algebra.reflect(vectors, n, gram, n)),
    'quaternion product': gflopsOf(32 * n * n * m, () => algebra.project(c, vectors, h, stride, n, n, m)),
  }).map(([name, gflops]) => ({ name, gflops }));
}
