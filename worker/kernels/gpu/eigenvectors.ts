import { defineTask } from '../../threads/task';
import type { Shrinkage } from '../kernels';
import type { Address } from '../simd/address';
import { algebraOf } from '../simd/algebra';
import { Spectrum } from '../simd/spectrum';

export interface Grams {
  /** Hermitian quaternion matrices of n × n. */
  matrices: Address[];
  n: number;
  tau: number;
  shrinkage: Shrinkage;
}

/** The processor's share of thresholding. Replaces each matrix by its scaled vectors, then zeros. Gives the most vectors. */
export const findShrinkingVectors = defineTask(
  'findShrinkingVectors',
  (heap, { matrices, n, tau, shrinkage }: Grams) => {
    const spectrum = new Spectrum(heap, algebraOf(heap), n, 4);
    let most = 0;
    for (const address of matrices) {
      const floats = heap.floats(address, 4 * n * n);
      heap.floats(spectrum.matrix, floats.length).set(floats);
      const count = spectrum.shrinking(tau, shrinkage);
      floats.fill(0).set(heap.floats(spectrum.vectors, 4 * n * count));
      most = Math.max(most, count);
    }
    return most;
  },
);
