import type { Task } from '../threads/task';
import { linkFrames } from './tubes/link';
import { draftSites, finishSites } from './tubes/site-tasks';
import { prepareStill } from './tubes/still';

export const restoreTasks: Task<unknown, unknown>[] = [prepareStill, linkFrames, draftSites, finishSites];
