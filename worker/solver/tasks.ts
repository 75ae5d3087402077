import type { Task } from '../threads/task';

export const solverTasks: Task<unknown, unknown>[] = [];
