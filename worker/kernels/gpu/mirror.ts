import { advanced, type Address } from '../simd/address';
import type { Heap } from '../simd/heap';
import { floatsOf, sliceAt, type Matrix, type Tensor } from '../tensor';
import type { Device, Extent, Step } from './device';
import type { ProgramName } from './programs';

let mirrors = 0;

export const extentOf = ({ rows, columns, parts, slices }: Tensor, count: number): Extent => [
  columns * parts,
  rows,
  slices * count,
];

function joined(parts: ArrayLike<number>[]): Float32Array {
  const values = new Float32Array(parts.length * parts[0].length);
  parts.forEach((part, index) => values.set(part, index * part.length));
  return values;
}

/**
 * A batch's arrays on a device. A list of like tensors, one from each problem, is one array there: it is uploaded
 * when first used, and stays. Steps wait until something is read, and then go in one message.
 */
export class Mirror {
  private readonly prefix = `${mirrors++}:`;
  private readonly held = new Set<string>();
  private readonly steps: Step[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly device: Device,
  ) {}

  /** The name of an array: a label of the caller's, or the address that it has in the first problem. */
  nameOf(key: string | Address): string {
    return this.prefix + key;
  }

  tensor(tensors: Tensor[]): string {
    const name = this.nameOf(tensors[0].address);
    if (this.held.has(name)) return name;
    const slices = tensors.flatMap((tensor) => this.slicesOf(tensor));
    return this.upload(name, extentOf(tensors[0], tensors.length), joined(slices));
  }

  mask(masks: Address[], like: Tensor): string {
    const name = this.nameOf(masks[0]);
    if (this.held.has(name)) return name;
    const count = like.rows * like.columns * like.parts;
    const slices = masks.flatMap((mask) =>
      Array.from({ length: like.slices }, (_, slice) =>
        this.heap.bytes(advanced(mask, slice * like.length), count),
      ),
    );
    return this.upload(name, extentOf(like, masks.length), joined(slices));
  }

  /** Matrices are small and the processor changes them, so they are uploaded each time. */
  matrix(matrices: Matrix[]): string {
    const [{ address, rows, columns }] = matrices;
    const values = joined(matrices.map((matrix) => floatsOf(this.heap, matrix)));
    return this.upload(this.nameOf(address), [columns, rows, matrices.length], values);
  }

  upload(output: string, extent: Extent, values: Float32Array): string {
    return this.queue({ output, extent, values });
  }

  compute(output: string, extent: Extent, program: ProgramName, ...inputs: (string | number)[]): string {
    return this.queue({ output, extent, program, inputs });
  }

  async read(name: string): Promise<Float32Array> {
    const [values] = await this.device.run({ steps: this.steps.splice(0), read: [name], release: [] });
    if (!values.every(Number.isFinite)) throw new Error('The GPU gave numbers that are not finite.');
    return values;
  }

  /** Brings the heap's copies up to date. */
  async download(tensors: Tensor[]): Promise<void> {
    const values = await this.read(this.tensor(tensors));
    tensors
      .flatMap((tensor) => this.slicesOf(tensor))
      .forEach((slice, index) =>
        slice.set(values.subarray(index * slice.length, (index + 1) * slice.length)),
      );
  }

  async release(): Promise<void> {
    await this.device.run({ steps: [], read: [], release: [...this.held] });
  }

  private queue(step: Step): string {
    this.steps.push(step);
    this.held.add(step.output);
    return step.output;
  }

  private slicesOf(tensor: Tensor): Float32Array[] {
    const count = tensor.rows * tensor.columns * tensor.parts;
    return Array.from({ length: tensor.slices }, (_, slice) =>
      this.heap.floats(sliceAt(tensor, slice), count),
    );
  }
}
