import type { Size } from '../../common/geometry';
import { NO_RUNS, type Runs } from '../../common/masks/runs';
import type { Address } from '../kernels/simd/address';
import { finishPyramid, markUnknown, pyramidBytes, startPyramid, type Pyramid } from '../motion/pyramid';
import type { HeldFrame } from '../restore/reel';
import { defineTask } from '../threads/task';
import type { Bench } from './stream';

interface PyramidOrder {
  picture: Address;
  pyramid: Pyramid;
  size: Size;
  hidden: Runs;
}

export const buildPyramid = defineTask(
  'detect.pyramid',
  (heap, { picture, pyramid, size, hidden }: PyramidOrder) => {
    startPyramid(heap, pyramid, picture, size);
    markUnknown(heap, pyramid, hidden);
    finishPyramid(heap, pyramid, size);
    return pyramid;
  },
);

/** A frame's pyramid. `hidden` pixels keep their values but have no say in motion. */
export function pyramidOf({ footage, pool }: Bench, frame: HeldFrame, hidden = NO_RUNS): Promise<Pyramid> {
  const size = footage.layout;
  return frame.once(hidden.length > 0 ? 'veiled pyramid' : 'pyramid', () =>
    pool.run(buildPyramid, {
      picture: frame.picture,
      pyramid: frame.allocate(pyramidBytes(size)),
      size,
      hidden,
    }),
  );
}
