import type { Size } from '../../common/geometry';
import { addressOf } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { readRecord, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { median } from '../statistics';
import { defineTask } from '../threads/task';
import { wholeGrid, type Flow } from './flow';
import { estimateFlow, resampled, unexplained, type Pair } from './inverse-search';
import { motionKernels } from './kernels';
import { indicesIn, planeAt, planeLike, STEP, UNKNOWN } from './plane';
import { levelCount, levelOf, smallLevel, type Pyramid } from './pyramid';

/** A cut leaves at least this share of the detail unexplained, and changes at least this share of the picture. */
const CUT = 0.45;
const LEAST_CHANGE = 0.15;

/** A temporary pyramid, from `level` up, that is brighter by `offset`. */
function brightened(heap: Heap, pyramid: Pyramid, size: Size, level: number, offset: number): Pyramid {
  const result = heap.temporary(levelCount(size) * RECORD_BYTES);
  for (; level < levelCount(size); level++) {
    const source = planeAt(heap, levelOf(pyramid, level));
    const { record, pixels } = planeLike(heap, source);
    motionKernels(heap).brighten(addressOf(source.pixels), pixels.length, offset, addressOf(pixels));
    writeRecord(heap, 'Level', levelOf(result, level), readRecord(heap, 'Level', record));
  }
  return result;
}

/** Sets `flow` to the motion between two pictures, and says whether it explains the one by the other. */
export function matchPictures(heap: Heap, pair: Pair, size: Size, flow: Flow): boolean {
  return heap.scope(() => {
    const level = Math.max(flow.level, smallLevel(size));
    const coarser = Math.min(level + 1, levelCount(size) - 1);
    const [first, second] = [pair.from, pair.to].map((pyramid) => planeAt(heap, levelOf(pyramid, coarser)));
    const changes = indicesIn(first, { x: 0, y: 0, ...first }, 2)
      .filter((at) => ((first.pixels[at] | second.pixels[at]) & UNKNOWN) === 0)
      .map((at) => first.pixels[at] - second.pixels[at]);
    const flicker = median(changes);
    // Flicker is taken out first, or it would pass for motion or for a cut.
    const evened = { ...pair, to: brightened(heap, pair.to, size, flow.level, flicker) };
    estimateFlow(heap, evened, size, flow);
    // On a blank picture, one speck is all the detail there is, and no motion explains it.
    const changed = changes.filter((change) => Math.abs(change - flicker) > 6 * STEP).length;
    return (
      changed < LEAST_CHANGE * changes.length ||
      unexplained(heap, evened, resampled(heap, flow, wholeGrid(size, level))) < CUT
    );
  });
}

export const linkPictures = defineTask(
  'motion.link',
  (heap, { pair, size, flow }: { pair: Pair; size: Size; flow: Flow }) =>
    matchPictures(heap, pair, size, flow),
);
