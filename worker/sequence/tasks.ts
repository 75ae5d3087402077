import { linkPictures } from '../motion/matching';
import type { Task } from '../threads/task';
import { measureDifference } from './cadence';
import { comparePictures } from './cuts';
import { linkBothWays, measureExposure } from './links';
import { measureNoise } from './noise';
import { hideOutliers } from './outliers';
import { preparePicture, wipeCopy, wipePicture } from './prepare';

export const sequenceTasks: Task<unknown, unknown>[] = [
  preparePicture,
  wipeCopy,
  wipePicture,
  comparePictures,
  measureDifference,
  linkPictures,
  linkBothWays,
  measureExposure,
  measureNoise,
  hideOutliers,
];
