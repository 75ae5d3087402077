import { floatsOf, type Matrix } from '../tensor';
import { advanced, type Address } from './address';
import type { Algebra } from './algebra';
import type { Heap } from './heap';
import { Spectrum } from './spectrum';

// The two small decompositions that give T. Every back end does them here, from products that it has summed as doubles.

/** The rows of T ← the leading eigenvectors of X₍₃₎X₍₃₎ᵀ. */
export function leadingAxes(heap: Heap, algebra: Algebra, t: Matrix, products: Address): void {
  const { rows, columns: n } = t;
  const axes = floatsOf(heap, t);
  heap.scope(() => {
    const spectrum = new Spectrum(heap, algebra, n, 1);
    spectrum.load(products);
    spectrum.leading(rows);
    for (let row = 0; row < rows; row++) {
      const vector = heap.floats(advanced(spectrum.vectors, row * spectrum.stride), n);
      // An activation that is not odd makes the sign matter, so it must not be left to rounding.
      const sign = vector.reduce((sum, value) => sum + value) < 0 ? -1 : 1;
      for (let at = 0; at < n; at++) axes[row * n + at] = sign * vector[at];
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
