import { Failure } from '../../../common/failure';
import { kernelModule } from './modules';

/** A byte offset into the memory that all threads and kernels of a pool share. */
export type Address = number;

const PAGE = 65536;
const MAXIMUM_PAGES = 65536;
const SLAB = 64 * PAGE;
/** A cache line: no two blocks share one, and a SIMD load may run this far past the end of any block. */
const ALIGNMENT = 64;

const memoryKernels = kernelModule<{ fill(address: Address, bytes: number, value: number): void }>('memory');

/** Rounds up to one of eight sizes an octave, so that freed blocks are found again. */
function blockSize(bytes: number): number {
  const padded = bytes + ALIGNMENT;
  const step = Math.max(ALIGNMENT, 2 ** (28 - Math.clz32(padded)));
  return Math.ceil(padded / step) * step;
}

/**
 * One thread's allocator. Each thread claims its own pages of the shared memory, so none needs a lock.
 * Any thread may use a block; only the one that allocated it frees it. Blocks are not zeroed.
 */
export class Heap {
  private buffer: ArrayBufferLike;
  private next: Address = 0;
  private end: Address = 0;
  private readonly sizes = new Map<Address, number>();
  private readonly spare = new Map<number, Address[]>();
  private readonly temporaries: Address[] = [];

  constructor(
    readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAXIMUM_PAGES, shared: true }),
  ) {
    this.buffer = memory.buffer;
  }

  allocate(bytes: number): Address {
    const size = blockSize(bytes);
    return this.spare.get(size)?.pop() ?? this.carve(size);
  }

  free(address: Address): void {
    const size = this.sizes.get(address);
    if (size === undefined) throw new Error(`Block ${address} does not belong to this thread.`);
    const spare = this.spare.get(size);
    if (spare) spare.push(address);
    else this.spare.set(size, [address]);
  }

  /** Runs synchronous `work`, then frees every block that it took with `temporary`. */
  scope<Result>(work: () => Result): Result {
    const mark = this.temporaries.length;
    try {
      return work();
    } finally {
      for (const address of this.temporaries.splice(mark)) this.free(address);
    }
  }

  /** A block that lasts until the enclosing `scope` ends. Every task runs in one. */
  temporary(bytes: number): Address {
    const address = this.allocate(bytes);
    this.temporaries.push(address);
    return address;
  }

  /** Sets each byte, and gives the address back. A typed array fills shared memory one element at a time. */
  fill(address: Address, bytes: number, value = 0): Address {
    this.reaching(address + bytes);
    memoryKernels(this).fill(address, bytes, value);
    return address;
  }

  bytes(address: Address, count: number): Uint8Array {
    return new Uint8Array(this.reaching(address + count), address, count);
  }

  words(address: Address, count: number): Uint16Array {
    return new Uint16Array(this.reaching(address + 2 * count), address, count);
  }

  integers(address: Address, count: number): Int32Array {
    return new Int32Array(this.reaching(address + 4 * count), address, count);
  }

  floats(address: Address, count: number): Float32Array {
    return new Float32Array(this.reaching(address + 4 * count), address, count);
  }

  doubles(address: Address, count: number): Float64Array {
    return new Float64Array(this.reaching(address + 8 * count), address, count);
  }

  /** Catches up with pages that other threads have added. */
  refresh(): void {
    this.memory.grow(0);
    this.buffer = this.memory.buffer;
  }

  private reaching(end: Address): ArrayBufferLike {
    if (end > this.buffer.byteLength) this.refresh();
    return this.buffer;
  }

  private carve(size: number): Address {
    const address = size > SLAB / 4 ? this.claim(size) : this.carveFromSlab(size);
    this.sizes.set(address, size);
    return address;
  }

  private carveFromSlab(size: number): Address {
    if (this.next + size > this.end) {
      this.next = this.claim(SLAB);
      this.end = this.next + SLAB;
    }
    this.next += size;
    return this.next - size;
  }

  private claim(bytes: number): Address {
    try {
      return this.memory.grow(Math.ceil(bytes / PAGE)) * PAGE;
    } catch (cause) {
      throw new Failure(
        'out-of-memory',
        'This work needs more memory than is free, or more than 4 GB. Try a faster preset.',
        { cause },
      );
    }
  }
}
