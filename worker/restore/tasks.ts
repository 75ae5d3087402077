import type { Task } from '../threads/task';
import { pyramidOfSlice } from './scatter/motion';
import { addScatterTubes, cutScatterTubes, settleSlice } from './scatter/tubes';
import { linkFrames } from './link';
import { draftSites, finishSites } from './tubes/site-tasks';
import { prepareStill } from './tubes/still';

export const restoreTasks: Task<unknown, unknown>[] = [
  prepareStill,
  linkFrames,
  draftSites,
  finishSites,
  pyramidOfSlice,
  cutScatterTubes,
  addScatterTubes,
  settleSlice,
];
