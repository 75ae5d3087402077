import type { Task } from '../threads/task';
import { isFlash } from './bad-frames';
import { reducePicture } from './reduce';
import { findRegions } from './regions';

export const detectTasks: Task<unknown, unknown>[] = [reducePicture, findRegions, isFlash];
