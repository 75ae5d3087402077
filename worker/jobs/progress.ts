import type { Progress } from '../../common/reports';

type Update = (progress: Progress) => void;

/** Small frames go by far faster than anyone can read. */
const UPDATE_MS = 50;

/** Drops updates that come too soon after the last, but never the start or the end. */
export function throttled(update: Update): Update {
  let sentAt = -Infinity;
  return (progress) => {
    if (progress.done < progress.total && performance.now() - sentAt < UPDATE_MS) return;
    sentAt = performance.now();
    update(progress);
  };
}

/** Passes the items on, and reports each one that has been dealt with. */
export async function* counting<Item>(
  items: AsyncIterable<Item>,
  { stage, total }: Omit<Progress, 'done'>,
  update: Update,
): AsyncGenerator<Item> {
  const report = throttled(update);
  let done = 0;
  report({ stage, done, total });
  for await (const item of items) {
    yield item;
    report({ stage, done: ++done, total });
  }
}
