import { Failure } from '../../../common/failure';
import type { Address } from './address';

export const PAGE = 65536;
const MAXIMUM_PAGES = 65536;

export const createMemory = (): WebAssembly.Memory =>
  new WebAssembly.Memory({ initial: 1, maximum: MAXIMUM_PAGES, shared: true });

const exhausted = (cause?: unknown): Failure =>
  new Failure(
    'out-of-memory',
    'This work needs more memory than is free, or more than 4 GB. Try a faster preset.',
    { cause },
  );

/**
 * First-fit runs of pages, for all threads of one memory. Its first page has a byte for each of the others, so
 * freed runs merge by themselves. There is no lock, which a thread that is ended could leave held.
 */
export class Pages {
  private readonly taken: Uint8Array;

  constructor(private readonly memory: WebAssembly.Memory) {
    this.taken = new Uint8Array(memory.buffer, 0, MAXIMUM_PAGES);
  }

  claim(count: number): Address {
    const { taken } = this;
    for (let first = taken.indexOf(0, 1); first > 0 && first + count <= MAXIMUM_PAGES;) {
      let end = first;
      while (end < first + count && taken[end] === 0) end++;
      if (end === first + count && this.mark(first, count)) return this.mapped(first, count);
      first = taken.indexOf(0, end === first + count ? first : end);
    }
    throw exhausted();
  }

  release(address: Address, count: number): void {
    for (let page = address / PAGE; count > 0; count--) Atomics.store(this.taken, page++, 0);
  }

  /** Fails if another thread has taken one of the pages meanwhile. */
  private mark(first: number, count: number): boolean {
    let marked = 0;
    while (marked < count && Atomics.compareExchange(this.taken, first + marked, 0, 1) === 0) marked++;
    if (marked < count) this.release((first * PAGE) as Address, marked);
    return marked === count;
  }

  private mapped(first: number, count: number): Address {
    const address = (first * PAGE) as Address;
    const missing = (): number => first + count - this.memory.buffer.byteLength / PAGE;
    try {
      // Growing by nothing shows what other threads have added.
      if (missing() > 0) this.memory.grow(0);
      if (missing() > 0) this.memory.grow(Math.max(0, missing()));
      return address;
    } catch (cause) {
      this.release(address, count);
      throw exhausted(cause);
    }
  }
}
