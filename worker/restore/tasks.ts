import type { Task } from '../threads/task';
import { linkFrames } from './tubes/link';
import { guessSites } from './tubes/repairer';
import { prepareStill } from './tubes/still';

export const restoreTasks: Task<unknown, unknown>[] = [prepareStill, linkFrames, guessSites];
