import type { Task } from '../threads/task';
import { findSpecks } from './dust/specks';
import { findFeatures } from './features';
import { reducePicture } from './observe';

export const detectTasks: Task<unknown, unknown>[] = [reducePicture, findFeatures, findSpecks];
