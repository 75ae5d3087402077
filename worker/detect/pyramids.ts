import type { Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/heap';
import { finishPyramid, pyramidBytes, startPyramid, type Pyramid } from '../motion/pyramid';
import type { HeldFrame } from '../restore/reel';
import { defineTask } from '../threads/task';
import type { Bench } from './stream';

export interface PyramidOrder {
  picture: Address;
  pyramid: Pyramid;
  size: Size;
}

export const buildPyramid = defineTask('detect.pyramid', (heap, { picture, pyramid, size }: PyramidOrder) => {
  startPyramid(heap, pyramid, picture, size);
  finishPyramid(heap, pyramid, size);
  return pyramid;
});

export function orderPyramid(frame: HeldFrame, size: Size): PyramidOrder {
  return { picture: frame.picture, pyramid: frame.allocate(pyramidBytes(size)), size };
}

export function pyramidOf({ footage, pool }: Bench, frame: HeldFrame): Promise<Pyramid> {
  return frame.once('pyramid', () => pool.run(buildPyramid, orderPyramid(frame, footage.layout)));
}
