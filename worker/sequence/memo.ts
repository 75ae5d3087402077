import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';

/** What has been worked out about one picture, with the blocks that hold it. All of it is freed together. */
export class Memo {
  private readonly blocks: Address[] = [];
  private readonly results = new Map<string, Promise<unknown>>();

  /** `pending` has each result until it settles. */
  constructor(
    private readonly heap: Heap,
    private readonly pending: Set<Promise<unknown>>,
  ) {}

  allocate(bytes: number): Address {
    return this.own(this.heap.allocate(bytes));
  }

  own(block: Address): Address {
    this.blocks.push(block);
    return block;
  }

  known<Result>(name: string): Promise<Result> | undefined {
    return this.results.get(name) as Promise<Result> | undefined;
  }

  /** Does `work` the first time that `name` is asked for. */
  once<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const known = this.known<Result>(name);
    if (known) return known;
    const result = work();
    const forget = (): boolean => this.pending.delete(result);
    this.results.set(name, result);
    this.pending.add(result);
    result.then(forget, forget);
    return result;
  }

  free(): void {
    for (const block of this.blocks.splice(0)) this.heap.free(block);
  }
}

/** Does `work` with a memo that belongs to no picture, and is freed afterwards. */
export async function withMemo<Result>(heap: Heap, work: (memo: Memo) => Promise<Result>): Promise<Result> {
  const memo = new Memo(heap, new Set());
  try {
    return await work(memo);
  } finally {
    memo.free();
  }
}
