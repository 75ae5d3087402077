import type { Task } from '../threads/task';
import { measureLightChange } from './flicker/change';
import { relightPicture } from './flicker/relight';
import { makeThumbnail } from './flicker/thumbnail';
import { alignRegion, denoiseRegion, storeRegion } from './noise/region';
import { measureCells } from './shake/cells';
import { measureJitter } from './shake/jitter';
import { resamplePicture } from './shake/resample';

export const correctTasks: Task<unknown, unknown>[] = [
  makeThumbnail,
  measureLightChange,
  relightPicture,
  measureCells,
  measureJitter,
  resamplePicture,
  denoiseRegion,
  alignRegion,
  storeRegion,
];
