import type { Activation } from '../../../common/settings';
import { ACTIVATION_CODES, type Kernels, type Shrinkage } from '../kernels';
import { sliceAt, type Matrix, type Tensor } from '../tensor';
import { addressOf, advanced, type Address } from './address';
import { algebraOf, type Algebra } from './algebra';
import { leadingAxes, nearestAxes } from './axes';
import type { Heap } from './heap';
import { Shrinker } from './shrinker';

/** Runs each kernel at once, on this thread, for tensors with the slices of `like`. It lasts as long as the heap's scope. */
export class SimdKernels implements Kernels {
  /** ‖ΔX‖² and the former ‖X‖², which `fillMissing` adds to. */
  readonly change: Float64Array;
  private readonly stride: number;
  private offset = 0;
  private bytes: number;
  private shrinker: Shrinker | undefined;

  constructor(
    private readonly heap: Heap,
    like: Tensor,
    private readonly algebra: Algebra = algebraOf(heap),
  ) {
    this.stride = this.bytes = 4 * like.length;
    this.change = heap.doubles(heap.temporary(16), 2).fill(0);
  }

  /** Limits the kernels that work pixel by pixel to these floats of each slice. Both are multiples of 16. */
  limitTo(first: number, count: number): void {
    this.offset = 4 * first;
    this.bytes = 4 * count;
  }

  transform(out: Tensor, x: Tensor, t: Matrix): void {
    this.multiply(out, x, t, 4 * t.columns, 4);
  }

  transformBack(out: Tensor, z: Tensor, t: Matrix): void {
    this.multiply(out, z, t, 4, 4 * t.columns);
  }

  fillMissing(x: Tensor, observed: Address, z: Tensor, t: Matrix, step: number): void {
    const { algebra, offset, stride, bytes } = this;
    const [mask, sums] = [advanced(observed, offset / 4), addressOf(this.change)];
    algebra.fillMissing(
      this.at(x),
      mask,
      this.at(z),
      stride,
      bytes,
      t.address,
      t.rows,
      t.columns,
      step,
      sums,
    );
  }

  activate(y: Tensor, z: Tensor, phi: Activation, step: number): void {
    for (let slice = 0; slice < y.slices; slice++) {
      this.algebra.activate(this.at(y, slice), this.at(z, slice), this.bytes, ACTIVATION_CODES[phi], step);
    }
  }

  shrink(y: Tensor, tau: number, shrinkage: Shrinkage): void {
    this.shrinker ??= new Shrinker(this.heap, this.algebra, y);
    for (let slice = 0; slice < y.slices; slice++) {
      if (this.shrinker.shrink(sliceAt(y, slice), tau, shrinkage)) continue;
      this.heap.fill(sliceAt(y, slice), 4 * y.rows * y.columns * y.parts);
    }
  }

  fit(z: Tensor, target: Tensor, y: Tensor, phi: Activation, pull: number, weight: number): void {
    const { algebra, bytes } = this;
    const code = ACTIVATION_CODES[phi];
    for (let slice = 0; slice < z.slices; slice++) {
      algebra.fit(this.at(z, slice), this.at(target, slice), this.at(y, slice), bytes, code, pull, weight);
    }
  }

  principalAxes(t: Matrix, x: Tensor): void {
    const products = this.productsOf(x, x);
    leadingAxes(this.heap, this.algebra, t, products);
    this.heap.free(products);
  }

  procrustes(t: Matrix, z: Tensor, x: Tensor, alpha: number, rho: number): void {
    const products = this.productsOf(z, x);
    nearestAxes(this.heap, this.algebra, t, products, alpha, rho);
    this.heap.free(products);
  }

  /** Adds A₍₃₎B₍₃₎ᵀ to the doubles at `sums`. */
  correlate(sums: Address, a: Tensor, b: Tensor): void {
    this.algebra.correlate(sums, this.at(a), a.slices, this.at(b), b.slices, this.stride, this.bytes);
  }

  private productsOf(a: Tensor, b: Tensor): Address {
    const sums = this.heap.allocate(8 * a.slices * b.slices);
    this.heap.doubles(sums, a.slices * b.slices).fill(0);
    this.correlate(sums, a, b);
    return sums;
  }

  private multiply(out: Tensor, source: Tensor, t: Matrix, down: number, across: number): void {
    const { algebra, stride, bytes } = this;
    const [rows, depth] = [out.slices, source.slices];
    algebra.multiply(this.at(out), this.at(source), stride, bytes, t.address, down, across, rows, depth);
  }

  private at(tensor: Tensor, slice = 0): Address {
    return advanced(sliceAt(tensor, slice), this.offset);
  }
}
