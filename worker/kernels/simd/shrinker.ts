import type { Shrinkage } from '../kernels';
import type { SliceShape } from '../tensor';
import { addressOf, type Address } from './address';
import { QUATERNION_BYTES, type Algebra } from './algebra';
import type { Heap } from './heap';
import { Spectrum } from './spectrum';

/** Thresholds the singular values of slices of one shape, through the Gram matrix of their shorter side. */
export class Shrinker {
  private readonly n: number;
  private readonly m: number;
  private readonly stride: number;
  private readonly wide: Address;
  private readonly projected: Address;
  private readonly spectrum: Spectrum;

  constructor(
    private readonly heap: Heap,
    private readonly algebra: Algebra,
    private readonly shape: SliceShape,
  ) {
    this.n = Math.min(shape.rows, shape.columns);
    this.m = Math.max(shape.rows, shape.columns);
    // An odd stride spreads a column over the cache's sets. Real rows are whole cache lines, padded with zeros.
    this.stride = shape.parts === 1 ? 64 * (Math.ceil(this.m / 16) | 1) : QUATERNION_BYTES * (this.m | 1);
    this.wide = heap.temporary(this.stride * this.n);
    this.projected = heap.temporary(this.stride * this.n);
    this.spectrum = new Spectrum(heap, algebra, this.n, shape.parts);
    heap.fill(this.wide, this.stride * this.n);
  }

  /** Returns false, having written nothing, if no singular value is above τ. Of a wide slice, only the first `wanted` rows are written. */
  shrink(slice: Address, tau: number, shrinkage: Shrinkage, wanted = this.n): boolean {
    const { algebra, n, m, stride, wide } = this;
    const { rows, columns, parts } = this.shape;
    if (algebra.gather(wide, stride, n, m, slice, parts, rows > columns) <= tau * tau) return false;
    this.formGram();
    const count = this.spectrum.shrinking(tau, shrinkage);
    if (count === 0) return false;
    this.rebuild(count, wanted);
    algebra.scatter(wide, stride, wanted, m, slice, parts, rows > columns);
    return true;
  }

  private formGram(): void {
    const { heap, algebra, n, m, stride, wide, spectrum } = this;
    if (this.shape.parts === 4) return algebra.gram(spectrum.matrix, wide, stride, n, m);
    heap.scope(() => {
      const sums = addressOf(heap.doubles(heap.temporary(8 * n * n), n * n).fill(0));
      algebra.correlate(sums, wide, n, wide, n, stride, stride);
      spectrum.load(sums);
    });
  }

  /** The first rows of H ← those of U(UᴴH). */
  private rebuild(count: number, rows: number): void {
    const { algebra, n, m, stride, wide, projected } = this;
    const { vectors, stride: vectorStride } = this.spectrum;
    if (this.shape.parts === 4) {
      algebra.project(projected, vectors, wide, stride, count, n, m);
      algebra.rebuild(wide, vectors, projected, stride, count, n, m, rows);
    } else {
      algebra.multiply(projected, wide, stride, stride, vectors, vectorStride, 4, count, n);
      algebra.multiply(wide, projected, stride, stride, vectors, 4, vectorStride, rows, count);
    }
  }
}
