import { planeAt } from '../motion/plane';
import type { Pyramid } from '../motion/pyramid';
import { defineTask } from '../threads/task';
import { findPoints } from './pixels';
import { findLines, type Line } from './scratches/lines';

/** What one frame shows by itself of damage that lasts. */
export interface Features {
  lines: Line[];
  points: Int32Array;
}

export const findFeatures = defineTask('detect.features', (heap, frame: Pyramid): Features => {
  const plane = planeAt(heap, frame);
  return { lines: findLines(heap, plane), points: findPoints(heap, plane) };
});
