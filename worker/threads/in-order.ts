/**
 * Does `work` on up to `width` items at once, and yields each item with its result in the order given.
 * Whenever it ends, no work is left running.
 */
export async function* inOrder<Item, Result>(
  items: readonly Item[],
  width: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<[Item, Result]> {
  const running: Promise<Result>[] = [];
  try {
    for (const [index, item] of items.entries()) {
      for (const next of items.slice(index + running.length, index + width)) {
        const result = work(next);
        // A failure is thrown when its turn comes.
        result.catch(() => undefined);
        running.push(result);
      }
      const result = await running[0];
      running.shift();
      yield [item, result];
    }
  } finally {
    await Promise.allSettled(running);
  }
}
