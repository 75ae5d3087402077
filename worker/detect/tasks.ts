import type { Task } from '../threads/task';
import { compareFrames } from './cuts';
import { findSpecks } from './dust/specks';
import { linkFrames } from './link';
import { buildPyramid } from './pyramids';
import { startTrail, stepTrail } from './track/step';

export const detectTasks: Task<unknown, unknown>[] = [
  buildPyramid,
  compareFrames,
  linkFrames,
  findSpecks,
  startTrail,
  stepTrail,
];
