import type { PixelLayout } from '../../../common/clip';
import type { Box } from '../../../common/geometry';
import { paintRuns, type Runs } from '../../../common/masks/runs';
import type { Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { finishPyramid, markUnknown, startPyramid, type Pyramid } from '../../motion/pyramid';
import { createImage, imageBytes, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { widenToChroma } from '../../picture/subsampling';
import { defineTask } from '../../threads/task';
import { planSites } from './plan';

/** A frame that is ready to lend its pixels. */
export interface Still {
  picture: Address;
  pyramid: Pyramid;
}

export function cropOf(heap: Heap, { picture, pyramid }: Still, box: Box): Image {
  const image = createImage(heap, box);
  pictureKernels(heap).crop(picture, pyramid, image.address);
  return image;
}

/** Builds a still's pyramid, and wipes its damage with a smooth fill, so that no later step can read what was there. */
export const prepareStill = defineTask(
  'restore.prepare',
  (heap, { still, layout, damage }: { still: Still; layout: PixelLayout; damage: Runs }) => {
    const { laplaceFill, coverDamage } = pictureKernels(heap);
    const unknown = widenToChroma(damage, layout);
    startPyramid(heap, still.pyramid, still.picture, layout);
    markUnknown(heap, still.pyramid, unknown);

    const damaged = heap.temporary(layout.width * layout.height);
    paintRuns(heap.bytes(damaged, layout.width * layout.height), unknown, 0);
    paintRuns(heap.bytes(damaged, layout.width * layout.height), damage, 1);
    for (const { box } of planSites(unknown, layout, Infinity)) {
      heap.scope(() => {
        const image = cropOf(heap, still, box);
        laplaceFill(image.address, heap.temporary(2 * imageBytes(box)));
        coverDamage(image.address, damaged, still.picture, still.pyramid);
      });
    }
    finishPyramid(heap, still.pyramid, layout);
  },
);
