import type { Size } from '../../common/geometry';
import { createFlow, wholeGrid, type Flow, type Grid } from '../motion/flow';
import { CUT, estimateFlow, resampled, unexplained, type Pair } from '../motion/inverse-search';
import { levelWithin, smallLevel } from '../motion/pyramid';
import { defineTask } from '../threads/task';

/** Whole pictures are matched at no more than this many pixels. Finer motion is found only around damage. */
const LINK_PIXELS = 160_000;

export function linkGrid(size: Size): Grid {
  return wholeGrid(size, Math.max(1, levelWithin(size, LINK_PIXELS)));
}

/** Finds the motion between two frames, and says whether they belong to one shot. */
export const linkFrames = defineTask(
  'restore.link',
  (heap, { pair, size, flow }: { pair: Pair; size: Size; flow: Flow }) => {
    estimateFlow(heap, pair, size, createFlow(heap, flow, flow.address));
    const level = Math.max(flow.level, smallLevel(size));
    return unexplained(heap, pair, resampled(heap, flow, wholeGrid(size, level))) < CUT;
  },
);
