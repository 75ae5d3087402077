import type { Task } from '../threads/task';
import { compareFrames } from './cuts';
import { findBlots, findSpecks } from './dust/specks';
import { findFeatures } from './features';
import { linkFrames } from './link';
import { buildPyramid } from './pyramids';
import { startTrail, stepTrail } from './track/step';

export const detectTasks: Task<unknown, unknown>[] = [
  buildPyramid,
  findFeatures,
  compareFrames,
  linkFrames,
  findBlots,
  findSpecks,
  startTrail,
  stepTrail,
];
