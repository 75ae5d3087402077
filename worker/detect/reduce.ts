import type { Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import { STEP } from '../motion/plane';
import type { Prepared } from '../sequence/prepare';
import { defineTask } from '../threads/task';
import { profilesOf, type Profiles } from './area';
import { detectKernels } from './kernels';
import { findLines, type Line } from './lines/lines';
import { pack } from './packed';

const FAINTEST_POINT = 16 * STEP;
const MOST_POINTS = 20_000;

export interface Reduction {
  profiles: Profiles;
  /** The pixels that stand out from all around them, in reading order. */
  points: Int32Array;
  lines: Line[];
}

interface Order {
  prepared: Prepared;
  size: Size;
  /** Room for the packed picture. */
  packed: Address;
  withLevel: boolean;
}

/** All that any detector needs of a picture's pixels, in one visit. */
export const reducePicture = defineTask(
  'detect.reduce',
  (heap, { prepared, size, packed, withLevel }: Order): Reduction => {
    pack(heap, prepared, size, packed);
    const points = heap.temporary(4 * MOST_POINTS);
    const count = detectKernels(heap).findPoints(prepared.pyramid, FAINTEST_POINT, points, MOST_POINTS);
    return {
      profiles: profilesOf(heap, packed),
      points: heap.integers(points, count).slice(),
      lines: findLines(heap, prepared.pyramid, withLevel),
    };
  },
);
