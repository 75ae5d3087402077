import { defineTask, type Task } from '../threads/task';
import type { Problem } from './problem';
import { solve } from './solve';

export const solveTask = defineTask('solve', (heap, problems: readonly Problem[]) =>
  problems.map((problem) => solve(heap, problem)),
);

export const solverTasks: Task<unknown, unknown>[] = [solveTask];
