import type { Shrinkage } from '../kernels';
import { QUATERNION_BYTES, type Algebra } from './algebra';
import type { Address, Heap } from './heap';

/** Finds eigenvectors of Hermitian quaternion matrices of one size. It lasts as long as the heap's scope. */
export class Spectrum {
  /** The input: the upper triangle, column by column. Solving spoils it. */
  readonly matrix: Address;
  /** The output: n quaternions to a vector. */
  readonly vectors: Address;
  private readonly values: Float64Array;
  private readonly beside: Address;
  private readonly phases: Address;
  private readonly basis: Address;
  private readonly basisStride: number;

  constructor(
    heap: Heap,
    private readonly algebra: Algebra,
    private readonly n: number,
  ) {
    this.matrix = heap.temporary(QUATERNION_BYTES * n * n);
    this.vectors = heap.temporary(QUATERNION_BYTES * n * n);
    this.values = heap.doubles(heap.temporary(8 * n), n);
    this.beside = heap.temporary(8 * n);
    this.phases = heap.temporary(QUATERNION_BYTES * n);
    this.basisStride = 16 * Math.ceil(n / 4);
    this.basis = heap.temporary(this.basisStride * n);
  }

  /** Finds the unit vectors of the `count` largest eigenvalues, the largest first. */
  leading(count: number): void {
    this.diagonalise();
    const order = [...this.values.keys()].sort((a, b) => this.values[b] - this.values[a]);
    for (let place = 0; place < count; place++) this.place(place, order[place], 1);
    this.algebra.reflect(this.vectors, count, this.matrix, this.n);
  }

  /** For the matrix HHᴴ, finds vectors U so scaled that UUᴴH is H with its singular values shrunk. Gives their number. */
  shrinking(tau: number, shrinkage: Shrinkage): number {
    this.diagonalise();
    let count = 0;
    for (let index = 0; index < this.n; index++) {
      if (!(this.values[index] > tau * tau)) continue;
      const ratio = (tau * tau) / this.values[index];
      this.place(count++, index, Math.sqrt(1 - (shrinkage === 'soft' ? Math.sqrt(ratio) : ratio)));
    }
    this.algebra.reflect(this.vectors, count, this.matrix, this.n);
    return count;
  }

  private diagonalise(): void {
    const { algebra, n, beside, values } = this;
    algebra.tridiagonalise(this.matrix, n, values.byteOffset, beside, this.phases, this.vectors);
    algebra.diagonalise(values.byteOffset, beside, n, this.basis, this.basisStride);
  }

  private place(place: number, index: number, scale: number): void {
    const target = this.vectors + QUATERNION_BYTES * this.n * place;
    this.algebra.placeVector(target, this.basis + this.basisStride * index, this.phases, this.n, scale);
  }
}
