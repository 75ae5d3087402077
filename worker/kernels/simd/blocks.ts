import type { Allocate } from '../tensor';
import type { Address } from './address';
import type { Heap } from './heap';

/** Like `Heap.scope`, for work that waits: frees every block that `work` has allocated when it settles. */
export async function withBlocks<Result>(
  heap: Heap,
  work: (allocate: Allocate) => Promise<Result>,
): Promise<Result> {
  const blocks: Address[] = [];
  try {
    return await work((bytes) => blocks[blocks.push(heap.allocate(bytes)) - 1]);
  } finally {
    for (const block of blocks) heap.free(block);
  }
}
