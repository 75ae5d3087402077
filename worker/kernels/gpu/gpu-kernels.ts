import type { ThreadPool } from '../../threads/pool';
import type { Command } from '../commands';
import { ACTIVATION_CODES, relativeChange, type Kernels } from '../kernels';
import { shareOut } from '../shares';
import { addressOf, advanced, type Address } from '../simd/address';
import { algebraOf } from '../simd/algebra';
import { leadingAxes, nearestAxes } from '../simd/axes';
import { withBlocks } from '../simd/blocks';
import type { Matrix, Tensor } from '../tensor';
import { findShrinkingVectors } from './eigenvectors';
import { extentOf, type Mirror } from './mirror';
import type { ProgramName } from './programs';

/** A kernel's arguments for a batch: each argument as a list, with an entry for each problem. */
type Lists<Arguments> = { [Index in keyof Arguments]: Arguments[Index][] };
type Batched<Name extends keyof Kernels> = Lists<Parameters<Kernels[Name]>>;
type BatchKernels = { [Name in keyof Kernels]: (...lists: Batched<Name>) => void | Promise<void> };

/**
 * The kernels on gpu.js, for a batch of quaternion problems of one shape. Numbers among the arguments are taken
 * from the first problem. Tensors stay on the device; only the small decompositions come back to the processor.
 */
export class GpuKernels implements BatchKernels {
  /** The relative change of each problem's X in the last `fillMissing`. */
  changes: number[] = [];

  constructor(
    private readonly pool: ThreadPool,
    private readonly mirror: Mirror,
  ) {}

  /** Takes a list of commands from each problem. The lists differ only in their tensors and matrices. */
  async run(lists: readonly Command[][]): Promise<void> {
    for (const [index, { name, args }] of lists[0].entries()) {
      const batched = args.map((_, place) => lists.map((list) => list[index].args[place]));
      await Reflect.apply(this[name], this, batched);
    }
  }

  transform(...[out, x, t]: Batched<'transform'>): void {
    const { mirror } = this;
    this.assign(out, 'transform', mirror.tensor(x), mirror.matrix(t), t[0].rows, t[0].columns);
  }

  transformBack(...[out, z, t]: Batched<'transformBack'>): void {
    const { mirror } = this;
    this.assign(out, 'transformBack', mirror.tensor(z), mirror.matrix(t), t[0].rows, t[0].columns);
  }

  async fillMissing(...[x, observed, z, t, [step]]: Batched<'fillMissing'>): Promise<void> {
    const { mirror } = this;
    const extent = extentOf(x[0], x.length);
    const [width, rows, slices] = extent;
    const [current, model, sums] = [mirror.tensor(x), mirror.nameOf('model'), mirror.nameOf('sums')];
    mirror.compute(
      model,
      extent,
      'transformBack',
      mirror.tensor(z),
      mirror.matrix(t),
      t[0].rows,
      t[0].columns,
    );
    mirror.compute(model, extent, 'fillMissing', current, mirror.mask(observed, x[0]), model, step);
    mirror.compute(sums, [2, rows, slices], 'change', current, model, width);
    this.assign(x, 'copy', model);

    const pairs = await mirror.read(sums);
    const share = pairs.length / x.length;
    this.changes = x.map((_, problem) => {
      const totals = [0, 0];
      for (let at = 0; at < share; at++) totals[at % 2] += pairs[problem * share + at];
      return relativeChange(totals[0], totals[1]);
    });
  }

  activate(...[y, z, [phi], [step]]: Batched<'activate'>): void {
    this.assign(y, 'activate', this.mirror.tensor(y), this.mirror.tensor(z), ACTIVATION_CODES[phi], step);
  }

  async shrink(...[y, [tau], [shrinkage]]: Batched<'shrink'>): Promise<void> {
    const { mirror, pool } = this;
    const [width, n, slices] = extentOf(y[0], y.length);
    const [h, u, projected] = [mirror.tensor(y), mirror.nameOf('vectors'), mirror.nameOf('projected')];
    const values = await mirror.read(mirror.compute(u, [4 * n, n, slices], 'gram', h, y[0].columns));

    const count = await withBlocks(pool.heap, async (allocate) => {
      const shared = pool.heap.floats(allocate(values.byteLength), values.length);
      shared.set(values);
      const all = Array.from({ length: slices }, (_, slice) =>
        advanced(addressOf(shared), 16 * n * n * slice),
      );
      const counts = await pool.map(
        findShrinkingVectors,
        shareOut(pool, all).map((matrices) => ({ matrices, n, tau, shrinkage })),
      );
      values.set(shared);
      return Math.max(1, ...counts);
    });

    mirror.upload(u, [4 * n, n, slices], values);
    mirror.compute(projected, [width, count, slices], 'project', u, h, n);
    this.assign(y, 'rebuild', u, projected, count);
  }

  fit(...[z, target, y, [phi], [pull], [weight]]: Batched<'fit'>): void {
    const arrays = [z, target, y].map((tensors) => this.mirror.tensor(tensors));
    this.assign(z, 'fit', ...arrays, ACTIVATION_CODES[phi], pull, weight);
  }

  principalAxes(...[t, x]: Batched<'principalAxes'>): Promise<void> {
    const { heap } = this.pool;
    return this.correlate(t, x, x, (axes, products) => leadingAxes(heap, algebraOf(heap), axes, products));
  }

  procrustes(...[t, z, x, [alpha], [rho]]: Batched<'procrustes'>): Promise<void> {
    const { heap } = this.pool;
    return this.correlate(t, z, x, (axes, products) =>
      nearestAxes(heap, algebraOf(heap), axes, products, alpha, rho),
    );
  }

  private assign(out: Tensor[], program: ProgramName, ...inputs: (string | number)[]): void {
    this.mirror.compute(this.mirror.nameOf(out[0].address), extentOf(out[0], out.length), program, ...inputs);
  }

  /** Calls `use` with each problem's T and A₍₃₎B₍₃₎ᵀ. The sum over rows is left to doubles. */
  private async correlate(
    t: Matrix[],
    a: Tensor[],
    b: Tensor[],
    use: (t: Matrix, products: Address) => void,
  ): Promise<void> {
    const { mirror } = this;
    const { heap } = this.pool;
    const [[width, rows], height, breadth] = [extentOf(a[0], 1), a[0].slices, b[0].slices];
    const inputs = [mirror.tensor(a), mirror.tensor(b), height, breadth, rows, width];
    const name = mirror.compute(
      mirror.nameOf('products'),
      [breadth, height, rows * t.length],
      'correlate',
      ...inputs,
    );
    const terms = await mirror.read(name);
    heap.scope(() => {
      const count = height * breadth;
      const sums = heap.doubles(heap.temporary(8 * count), count);
      t.forEach((axes, problem) => {
        sums.fill(0);
        for (let at = 0; at < rows * count; at++) sums[at % count] += terms[problem * rows * count + at];
        use(axes, addressOf(sums));
      });
    });
  }
}
