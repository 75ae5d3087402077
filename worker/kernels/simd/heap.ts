import { advanced, type Address } from './address';
import { kernelModule } from './modules';
import { createMemory, PAGE, Pages } from './pages';

/** A cache line: no two blocks share one, and a SIMD load may run this far past the end of any block. */
const ALIGNMENT = 64;
const SLAB_PAGES = 16;
/** Larger blocks get pages of their own. */
const LARGEST_SMALL = 4 * PAGE;
const STACK_PAGES = 32;

const sizeFor = (bytes: number): number => ALIGNMENT * (Math.ceil(bytes / ALIGNMENT) + 1);

const memoryKernels = kernelModule('memory');

/** A run of pages that is filled from its start, and given back with its last block. */
interface Slab {
  start: Address;
  pages: number;
  used: number;
  blocks: number;
}

/**
 * One thread's allocator, on pages that all threads share: what one frees serves any other, in any size.
 * Any thread may use a block; only the one that allocated it frees it. Blocks are not zeroed.
 */
export class Heap {
  private buffer: ArrayBufferLike;
  private view?: DataView;
  private readonly pages: Pages;
  private readonly blocks = new Map<Address, { slab: Slab; size: number }>();
  private readonly temporaries: Address[] = [];
  /** Small temporaries are many, and are stacked here for as long as there is room. */
  private stack: Address | undefined;
  private stackUsed = 0;
  /** Where other small blocks go. */
  private current: Slab | undefined;

  constructor(readonly memory = createMemory()) {
    this.buffer = memory.buffer;
    this.pages = new Pages(memory);
  }

  allocate(bytes: number): Address {
    const size = sizeFor(bytes);
    const slab = size > LARGEST_SMALL ? this.newSlab(Math.ceil(size / PAGE)) : this.slabWithRoom(size);
    const address = advanced(slab.start, slab.used);
    slab.used += size;
    slab.blocks++;
    this.blocks.set(address, { slab, size });
    return address;
  }

  free(address: Address): void {
    const block = this.blocks.get(address);
    if (!block) throw new Error(`Block ${address} is free already, or belongs to another thread.`);
    this.blocks.delete(address);
    const { slab, size } = block;
    if (address + size === slab.start + slab.used) slab.used -= size;
    if (--slab.blocks > 0) return;
    if (slab === this.current) slab.used = 0;
    else this.pages.release(slab.start, slab.pages);
  }

  /** Runs synchronous `work`, then frees every block that it took with `temporary`. */
  scope<Result>(work: () => Result): Result {
    const { temporaries, stackUsed } = this;
    const mark = temporaries.length;
    try {
      return work();
    } finally {
      while (temporaries.length > mark) this.free(temporaries.pop() as Address);
      this.stackUsed = stackUsed;
    }
  }

  /** A block that lasts until the enclosing `scope` ends. Every task runs in one. */
  temporary(bytes: number): Address {
    const size = sizeFor(bytes);
    if (size <= LARGEST_SMALL && this.stackUsed + size <= STACK_PAGES * PAGE) {
      this.stack ??= this.pages.claim(STACK_PAGES);
      return advanced(this.stack, (this.stackUsed += size) - size);
    }
    const address = this.allocate(bytes);
    this.temporaries.push(address);
    return address;
  }

  /** A temporary block that holds these values. */
  temporaryFloats(values: ArrayLike<number>): Address {
    const address = this.temporary(4 * values.length);
    this.floats(address, values.length).set(values);
    return address;
  }

  temporaryIntegers(values: ArrayLike<number>): Address {
    const address = this.temporary(4 * values.length);
    this.integers(address, values.length).set(values);
    return address;
  }

  /** Sets each byte, and gives the address back. A typed array fills shared memory one element at a time. */
  fill(address: Address, bytes: number, value = 0): Address {
    this.reaching(address + bytes);
    memoryKernels(this).fill(address, bytes, value);
    return address;
  }

  copy(to: Address, from: Address, bytes: number): void {
    this.reaching(Math.max(to, from) + bytes);
    memoryKernels(this).copy(to, from, bytes);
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

  /** The whole memory, for single fields: making a view takes longer than reading a record. */
  viewUpTo(end: number): DataView {
    const buffer = this.reaching(end);
    if (this.view?.buffer !== buffer) this.view = new DataView(buffer);
    return this.view;
  }

  /** Catches up with pages that other threads have added. */
  refresh(): void {
    this.memory.grow(0);
    this.buffer = this.memory.buffer;
  }

  private reaching(end: number): ArrayBufferLike {
    if (end > this.buffer.byteLength) this.refresh();
    return this.buffer;
  }

  private slabWithRoom(size: number): Slab {
    if (!this.current || this.current.used + size > SLAB_PAGES * PAGE)
      this.current = this.newSlab(SLAB_PAGES);
    return this.current;
  }

  private newSlab(pages: number): Slab {
    return { start: this.pages.claim(pages), pages, used: 0, blocks: 0 };
  }
}
