import type { Size } from '../../../common/geometry';
import { createField, gridOver, type Field, type Grid } from '../../motion/field';
import { estimateFlow, resampled, unexplained, type Pair } from '../../motion/flow';
import { levelCount, levelSize } from '../../motion/pyramid';
import { defineTask } from '../../threads/task';

/** Whole pictures are matched at no more than this many pixels. Finer motion is found only around damage. */
const LINK_PIXELS = 160_000;
const CUT = 0.45;

export function linkGrid(size: Size): Grid {
  let level = 0;
  while (levelSize(size, level).width * levelSize(size, level).height > LINK_PIXELS) level++;
  return gridOver({ x: 0, y: 0, width: size.width, height: size.height }, Math.max(1, level));
}

/** Finds the motion between two frames, and says whether they belong to one shot. */
export const linkFrames = defineTask(
  'restore.link',
  (heap, { pair, size, flow }: { pair: Pair; size: Size; flow: Field }) => {
    estimateFlow(heap, pair, size, createField(heap, flow, flow.address));
    // Judged on a small picture, where grain has averaged out.
    const level = Math.max(flow.level, levelCount(size) - 3);
    const u = unexplained(
      heap,
      pair,
      resampled(heap, flow, gridOver({ x: 0, y: 0, width: size.width, height: size.height }, level)),
    );
    return u < CUT;
  },
);
