import type { Task } from '../threads/task';
import { pyramidOfSlice } from './scatter/motion';
import { addScatterTubes, cutScatterTubes, settleSlice } from './scatter/tubes';
import { cloneBox, revealBox } from './retouch/copy';
import { findFringe } from './tubes/fringe';
import { draftSites, finishSites } from './tubes/site-tasks';
import { synthesiseHole } from './tubes/texture';

export const restoreTasks: Task<unknown, unknown>[] = [
  cloneBox,
  revealBox,
  findFringe,
  draftSites,
  synthesiseHole,
  finishSites,
  pyramidOfSlice,
  cutScatterTubes,
  addScatterTubes,
  settleSlice,
];
