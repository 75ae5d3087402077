import type { Shrinkage } from '../kernels';
import { addressOf, advanced, type Address } from './address';
import { QUATERNION_BYTES, type Algebra } from './algebra';
import type { Heap } from './heap';

/** Finds eigenvectors of Hermitian matrices of one size, real or quaternion. It lasts as long as the heap's scope. */
export class Spectrum {
  /** The input, column by column; of quaternions, only the upper triangle counts. Solving spoils it. */
  readonly matrix: Address;
  /** The output. */
  readonly vectors: Address;
  /** The bytes from one column or vector to the next. */
  readonly stride: number;
  private readonly values: Float64Array;
  private readonly beside: Address;
  private readonly phases: Address;
  private readonly basis: Address;
  private readonly basisStride: number;

  constructor(
    private readonly heap: Heap,
    private readonly algebra: Algebra,
    private readonly n: number,
    private readonly parts: 1 | 4,
  ) {
    this.basisStride = 16 * Math.ceil(n / 4);
    this.stride = parts === 1 ? this.basisStride : QUATERNION_BYTES * n;
    this.matrix = heap.temporary(this.stride * n);
    this.vectors = heap.temporary(this.stride * n);
    this.values = heap.doubles(heap.temporary(8 * n), n);
    this.beside = heap.temporary(8 * n);
    this.phases = heap.temporary(QUATERNION_BYTES * n);
    this.basis = heap.temporary(this.basisStride * n);
  }

  /** Takes a real matrix from n × n doubles. */
  load(doubles: Address): void {
    const { heap, n, stride } = this;
    const [source, target] = [
      heap.doubles(doubles, n * n),
      heap.floats(this.matrix, (n * stride) / 4).fill(0),
    ];
    for (let row = 0; row < n; row++) target.set(source.subarray(row * n, (row + 1) * n), (row * stride) / 4);
  }

  /** Finds the unit vectors of the `count` largest eigenvalues, the largest first. */
  leading(count: number): void {
    this.diagonalise();
    const order = [...this.values.keys()].sort((a, b) => this.values[b] - this.values[a]);
    for (let place = 0; place < count; place++) this.place(place, order[place], 1);
    this.finish(count);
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
    this.finish(count);
    return count;
  }

  private diagonalise(): void {
    const { algebra, matrix, n, beside, vectors: work } = this;
    const diagonal = addressOf(this.values);
    if (this.parts === 1) algebra.tridiagonaliseReal(matrix, n, this.stride, diagonal, beside, work);
    else algebra.tridiagonalise(matrix, n, diagonal, beside, this.phases, work);
    algebra.diagonalise(diagonal, beside, n, this.basis, this.basisStride);
  }

  private place(place: number, index: number, scale: number): void {
    const target = advanced(this.vectors, this.stride * place);
    const source = advanced(this.basis, this.basisStride * index);
    if (this.parts === 1) this.algebra.reflectReal(target, source, this.matrix, this.n, this.stride, scale);
    else this.algebra.placeVector(target, source, this.phases, this.n, scale);
  }

  /** Quaternion vectors go through the reflections together, which is faster. */
  private finish(count: number): void {
    if (this.parts === 4) this.algebra.reflect(this.vectors, count, this.matrix, this.n);
  }
}
