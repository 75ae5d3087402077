import type { ThreadPool } from '../threads/pool';

/** Enough tasks to even out the load, and few enough that messages cost little. */
const TASKS_PER_THREAD = 3;

/** Cuts `count` pieces of work into even ranges, one for each task. */
export function sharesOf(pool: ThreadPool, count: number): [first: number, end: number][] {
  const tasks = Math.min(count, TASKS_PER_THREAD * pool.size);
  const edge = (task: number): number => Math.floor((task * count) / tasks);
  return Array.from({ length: tasks }, (_, task) => [edge(task), edge(task + 1)]);
}

export const shareOut = <Item>(pool: ThreadPool, items: readonly Item[]): Item[][] =>
  sharesOf(pool, items.length).map((range) => items.slice(...range));
