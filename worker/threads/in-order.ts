/**
 * Does `work` on up to `width` items at once, and yields each item with its result in the order given.
 * Whenever it ends, no work is left running.
 */
export async function* inOrder<Item, Result>(
  items: Iterable<Item>,
  width: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<[Item, Result]> {
  const running: Promise<[Item, Result]>[] = [];
  const first = async (): Promise<[Item, Result]> => {
    const done = await running[0];
    running.shift();
    return done;
  };
  try {
    for (const item of items) {
      const result = work(item).then((value): [Item, Result] => [item, value]);
      // A failure is thrown when its turn comes.
      result.catch(() => undefined);
      if (running.push(result) >= width) yield await first();
    }
    while (running.length > 0) yield await first();
  } finally {
    await Promise.allSettled(running);
  }
}

/** Like `Promise.all`, but waits for all the work even when some fails, so that the caller may then free its blocks. */
export async function allDone<Result>(work: Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
