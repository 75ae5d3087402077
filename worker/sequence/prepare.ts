import type { PixelLayout } from '../../common/clip';
import type { Box } from '../../common/geometry';
import { paintRuns, type Runs } from '../../common/masks/runs';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { flowLevel } from '../motion/flow';
import { copyPyramid, finishPyramid, markUnknown, startPyramid, type Pyramid } from '../motion/pyramid';
import { createImage, imageBytes, type Image } from '../picture/image';
import { pictureKernels } from '../picture/kernels';
import { planSites } from '../picture/sites';
import { widenToChroma } from '../picture/subsampling';
import { defineTask } from '../threads/task';

/** A picture and its pyramid, with its damage wiped and marked as unknown. */
export interface Prepared {
  picture: Address;
  pyramid: Pyramid;
}

/** The levels of a picture's pyramid from `flowLevel` up: with its damage unknown, and as it was stored. */
export interface Reduced {
  masked: Pyramid;
  stored: Pyramid;
}

interface Order {
  prepared: Prepared;
  layout: PixelLayout;
  damage: Runs;
}

export function cropOf(heap: Heap, { picture, pyramid }: Prepared, box: Box): Image {
  const image = createImage(heap, box);
  pictureKernels(heap).crop(picture, pyramid, image.address);
  return image;
}

/** Covers damage with a Laplace fill, so that no later step can read what was there. */
function wipe(heap: Heap, { prepared, layout, damage }: Order): void {
  const { laplaceFill, coverDamage } = pictureKernels(heap);
  const unknown = widenToChroma(damage, layout);
  markUnknown(heap, prepared.pyramid, unknown);

  const damaged = heap.temporary(layout.width * layout.height);
  paintRuns(heap.bytes(damaged, layout.width * layout.height), unknown, 0);
  paintRuns(heap.bytes(damaged, layout.width * layout.height), damage, 1);
  for (const { box } of planSites(unknown, layout, Infinity)) {
    heap.scope(() => {
      const image = cropOf(heap, prepared, box);
      laplaceFill(image.address, heap.temporary(2 * imageBytes(box)));
      coverDamage(image.address, damaged, prepared.picture, prepared.pyramid);
    });
  }
  finishPyramid(heap, prepared.pyramid, layout);
}

/** Wipes more damage from a picture that is prepared already. */
export const wipePicture = defineTask('sequence.wipe', wipe);

export const preparePicture = defineTask('sequence.prepare', (heap, order: Order & { reduced?: Reduced }) => {
  const { prepared, layout, damage, reduced } = order;
  const { picture, pyramid } = prepared;
  startPyramid(heap, pyramid, picture, layout);
  finishPyramid(heap, pyramid, layout);
  if (reduced) copyPyramid(heap, pyramid, layout, flowLevel(layout), reduced.stored);
  if (damage.length === 0) return;
  wipe(heap, order);
  if (reduced) copyPyramid(heap, pyramid, layout, flowLevel(layout), reduced.masked);
});
