import type { Shrinkage } from '../kernels';
import type { SliceShape } from '../tensor';
import { QUATERNION_BYTES, type Algebra } from './algebra';
import type { Address, Heap } from './heap';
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
    heap: Heap,
    private readonly algebra: Algebra,
    private readonly shape: SliceShape,
  ) {
    this.n = Math.min(shape.rows, shape.columns);
    this.m = Math.max(shape.rows, shape.columns);
    // An odd stride spreads a column over the cache's sets.
    this.stride = QUATERNION_BYTES * (this.m | 1);
    this.wide = heap.temporary(this.stride * this.n);
    this.projected = heap.temporary(this.stride * this.n);
    this.spectrum = new Spectrum(heap, algebra, this.n);
  }

  /** Returns false, having written nothing, if no singular value is above τ. */
  shrink(slice: Address, tau: number, shrinkage: Shrinkage): boolean {
    const { algebra, n, m, stride, wide, projected, spectrum } = this;
    const { rows, columns, parts } = this.shape;
    if (algebra.gather(wide, stride, n, m, slice, parts, rows > columns) <= tau * tau) return false;
    algebra.gram(spectrum.matrix, wide, stride, n, m);
    const count = spectrum.shrinking(tau, shrinkage);
    if (count === 0) return false;
    algebra.project(projected, spectrum.vectors, wide, stride, count, n, m);
    algebra.rebuild(wide, spectrum.vectors, projected, stride, count, n, m);
    algebra.scatter(wide, stride, n, m, slice, parts, rows > columns);
    return true;
  }
}
