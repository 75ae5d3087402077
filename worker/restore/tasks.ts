import type { Task } from '../threads/task';

export const restoreTasks: Task<unknown, unknown>[] = [];
