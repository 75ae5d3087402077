import { linkPictures } from '../motion/matching';
import type { Task } from '../threads/task';
import { measureDifference } from './cadence';
import { comparePictures } from './cuts';
import { linkBothWays, measureExposure } from './links';
import { measureNoise } from './noise';
import { hideOutliers } from './outliers';
import { preparePicture, wipePicture } from './prepare';

export const sequenceTasks: Task<unknown, unknown>[] = [
  preparePicture,
  wipePicture,
  comparePictures,
  measureDifference,
  linkPictures,
  linkBothWays,
  measureExposure,
  measureNoise,
  hideOutliers,
];
