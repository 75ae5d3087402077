import type { Task } from '../threads/task';
import { cloneBox, revealBox } from './retouch/copy';
import { pyramidOfSlice } from './scatter/motion';
import { addScatterTubes, cutScatterTubes, settleSlice } from './scatter/tubes';
import { findHidden, probeHole } from './tubes/distant';
import { findFringe } from './tubes/fringe';
import { draftSites, finishSites } from './tubes/site-tasks';
import { synthesiseHole } from './tubes/texture';
import { unblendScratches } from './unblend';

export const restoreTasks: Task<unknown, unknown>[] = [
  cloneBox,
  revealBox,
  findFringe,
  unblendScratches,
  draftSites,
  findHidden,
  probeHole,
  synthesiseHole,
  finishSites,
  pyramidOfSlice,
  cutScatterTubes,
  addScatterTubes,
  settleSlice,
];
