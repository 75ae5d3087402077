import type { Task } from '../threads/task';
import { pyramidOfSlice } from './scatter/motion';
import { addScatterTubes, cutScatterTubes, settleSlice } from './scatter/tubes';
import { draftSites, finishSites } from './tubes/site-tasks';

export const restoreTasks: Task<unknown, unknown>[] = [
  draftSites,
  finishSites,
  pyramidOfSlice,
  cutScatterTubes,
  addScatterTubes,
  settleSlice,
];
