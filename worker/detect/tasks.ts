import type { Task } from '../threads/task';
import { isFlash } from './bad-frames';
import { packPicture } from './features';
import { findLines } from './lines/lines';
import { findPoints } from './pixels';
import { findRegions } from './regions';

export const detectTasks: Task<unknown, unknown>[] = [
  packPicture,
  findPoints,
  findLines,
  findRegions,
  isFlash,
];
