// Kokaram's spike detection index (SDIp), on a small picture: enough to keep blotches from misleading motion.
import type { Size } from '../../common/geometry';
import { addressOf } from '../kernels/simd/address';
import { align, predict } from '../motion/compensation';
import { flowLevel, type Flow } from '../motion/flow';
import { motionKernels } from '../motion/kernels';
import { planeAt, planeLike, STEP } from '../motion/plane';
import { copyPyramid, finishPyramid, levelOf, type Pyramid } from '../motion/pyramid';
import { defineTask } from '../threads/task';

/** A spike stands out from both neighbours by this much, and by more than they differ from each other. */
const FAINTEST = 18 * STEP;
/** A smaller one does not mislead motion, and may be a thing that motion can follow. */
const FEWEST_PIXELS = 10;

interface Order {
  pyramid: Pyramid;
  neighbours: { pyramid: Pyramid; flow: Flow }[];
  size: Size;
  /** Room for a copy of the pyramid. */
  copy: Pyramid;
}

/** Copies a pyramid, with its large spikes marked as unknown. */
export const hideOutliers = defineTask(
  'sequence.outliers',
  (heap, { pyramid, neighbours, size, copy }: Order) => {
    const level = flowLevel(size);
    const plane = planeAt(heap, levelOf(copyPyramid(heap, pyramid, size, level, copy), level));
    const [before, after] = neighbours.map((other) =>
      predict(heap, align(heap, pyramid, other.pyramid, other.flow, size), level),
    );
    const spikes = planeLike(heap, plane);
    heap.fill(addressOf(spikes.pixels), spikes.pixels.byteLength);
    const { findSpikes, hideSpikes } = motionKernels(heap);
    findSpikes(plane.record, before.record, after.record, FAINTEST, spikes.record);
    hideSpikes(spikes.record, FEWEST_PIXELS, plane.record);
    finishPyramid(heap, copy, size, level);
    return copy;
  },
);
