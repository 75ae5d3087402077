import fc from 'fast-check';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Heap } from '../../worker/kernels/simd/heap';
import { inOrder } from '../../worker/threads/in-order';
import { ThreadPool } from '../../worker/threads/pool';

test('blocks never overlap, even when two heaps share one memory', () => {
  const first = new Heap();
  const heaps = [first, new Heap(first.memory)];
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 2_000_000 })), (sizes) => {
      const blocks = sizes.map((size, i) => ({
        heap: heaps[i % 2],
        size,
        address: heaps[i % 2].allocate(size),
      }));
      blocks.sort((a, b) => a.address - b.address);
      blocks
        .slice(1)
        .forEach(({ address }, i) =>
          expect(address).toBeGreaterThanOrEqual(blocks[i].address + blocks[i].size),
        );
      for (const { heap, address, size } of blocks) {
        expect(first.bytes(address, size)).toHaveLength(size);
        heap.free(address);
      }
    }),
  );
});

test('a scope gives its blocks back even when its work throws', () => {
  const heap = new Heap();
  const take = () => [heap.temporary(1000), heap.temporary(1e6)];
  let taken;
  expect(() =>
    heap.scope(() => {
      taken = take();
      throw new Error('broken');
    }),
  ).toThrow('broken');
  expect(heap.scope(take)).toEqual(taken);
});

test('freeing a block twice is an error', () => {
  const heap = new Heap();
  const block = heap.allocate(1000);
  heap.free(block);
  expect(() => heap.free(block)).toThrow('free already');
});

test('what one thread frees serves another, in any size', () => {
  const first = new Heap();
  const heaps = [first, new Heap(first.memory)];
  // Together these formats would take more than the 4 GB that there are.
  [0.4, 3.1, 5.5, 8.3, 12.4, 25, 0.1, 1.7].forEach((megabytes, i) => {
    const heap = heaps[i % 2];
    const blocks = Array.from({ length: 800 / megabytes }, () => heap.allocate(1e6 * megabytes));
    for (const block of blocks) heap.free(block);
  });
  expect(first.memory.buffer.byteLength).toBeLessThan(1e9);
});

test('a pool reports a failed task, and refuses work once it is closed', async () => {
  const pool = new ThreadPool(1);
  await expect(pool.run({ name: 'unheard of' }, 1)).rejects.toThrow('unheard of');
  await pool.close();
  await expect(pool.run({ name: 'late' }, 1)).rejects.toMatchObject({ code: 'cancelled' });
});

test('inOrder keeps the order and the width, and leaves nothing running after a failure', async () => {
  let [running, most] = [0, 0];
  const work = async (delay) => {
    most = Math.max(most, ++running);
    await setTimeout(delay);
    running--;
    if (delay === 2) throw new Error('broken');
    return -delay;
  };
  const results = [];
  const collect = async () => {
    for await (const result of inOrder([9, 1, 5, 2, 30, 4], 2, work)) results.push(result);
  };
  await expect(collect()).rejects.toThrow('broken');
  expect(results).toEqual([
    [9, -9],
    [1, -1],
    [5, -5],
  ]);
  expect([running, most]).toEqual([0, 2]);
});
