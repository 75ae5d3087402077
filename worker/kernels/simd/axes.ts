import { floatsOf, type Matrix } from '../tensor';
import type { Algebra } from './algebra';
import type { Address, Heap } from './heap';
import { Spectrum } from './spectrum';

// The two small decompositions that give T. Every back end does them here, from products that it has summed as doubles.

/** The rows of T ← the leading eigenvectors of X₍₃₎X₍₃₎ᵀ. */
export function leadingAxes(heap: Heap, algebra: Algebra, t: Matrix, products: Address): void {
  const { rows, columns: n } = t;
  heap.scope(() => {
    const spectrum = new Spectrum(heap, algebra, n);
    const [sums, matrix] = [heap.doubles(products, n * n), heap.floats(spectrum.matrix, 4 * n * n).fill(0)];
    for (let at = 0; at < n * n; at++) matrix[4 * at] = sums[at];
    spectrum.leading(rows);

    // An activation that is not odd makes the sign matter, so it must not be left to rounding.
    const [vectors, axes] = [heap.floats(spectrum.vectors, 4 * rows * n), floatsOf(heap, t)];
    for (let start = 0; start < rows * n; start += n) {
      let sum = 0;
      for (let at = start; at < start + n; at++) sum += vectors[4 * at];
      for (let at = start; at < start + n; at++) axes[at] = sum < 0 ? -vectors[4 * at] : vectors[4 * at];
    }
  });
}

/** T ← the matrix with orthonormal rows that is nearest to α Z₍₃₎X₍₃₎ᵀ + ρT. */
export function nearestAxes(
  heap: Heap,
  algebra: Algebra,
  t: Matrix,
  products: Address,
  alpha: number,
  rho: number,
): void {
  const turns = heap.allocate(8 * t.rows * t.rows);
  algebra.orthonormalise(t.address, products, t.rows, t.columns, alpha, rho, turns);
  heap.free(turns);
}
