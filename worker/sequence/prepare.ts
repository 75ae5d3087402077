import type { PixelLayout } from '../../common/clip';
import { boxesOverlap, type Box } from '../../common/geometry';
import { paintRuns, type Runs } from '../../common/masks/runs';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf } from '../kernels/simd/records';
import { flowLevel } from '../motion/flow';
import {
  copyPyramid,
  finishPyramid,
  markUnknown,
  pyramidBytes,
  startPyramid,
  type Pyramid,
} from '../motion/pyramid';
import { frameBytes } from '../picture/frame';
import { createImage, imageBytes, type Image } from '../picture/image';
import { pictureKernels } from '../picture/kernels';
import { createPicture } from '../picture/record';
import { planSites } from '../picture/sites';
import { widenToChroma } from '../picture/subsampling';
import { defineTask } from '../threads/task';
import type { Memo } from './memo';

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
  /** The part of it that has not been wiped yet, if any has. */
  fresh?: Runs;
}

/** Room for a prepared picture outside any window, which lasts as long as its owner. */
export const createPrepared = (heap: Heap, layout: PixelLayout, owner: Memo): Prepared => ({
  picture: owner.own(createPicture(heap, layout)),
  pyramid: owner.allocate(pyramidBytes(layout)),
});

export function cropOf(heap: Heap, { picture, pyramid }: Prepared, box: Box): Image {
  const image = createImage(heap, box);
  pictureKernels(heap).crop(picture, pyramid, image.address);
  return image;
}

/** Covers damage with a Laplace fill, so that no later step can read what was there. */
function wipe(heap: Heap, { prepared, layout, damage, fresh }: Order): void {
  const { laplaceFill, coverDamage } = pictureKernels(heap);
  const unknown = widenToChroma(damage, layout);
  markUnknown(heap, prepared.pyramid, unknown);

  const damaged = heap.temporary(layout.width * layout.height);
  const bitmap = heap.bytes(damaged, layout.width * layout.height);
  paintRuns(bitmap, unknown, 0);
  paintRuns(bitmap, damage, 1);
  const news = fresh && planSites(fresh, layout, Infinity);
  const boxes = planSites(unknown, layout, Infinity)
    .map(({ box }) => box)
    .filter((box) => news?.some(({ core }) => boxesOverlap(core, box)) ?? true);
  for (const box of boxes) {
    heap.scope(() => {
      const image = cropOf(heap, prepared, box);
      laplaceFill(image.address, heap.temporary(2 * imageBytes(box)));
      coverDamage(image.address, damaged, prepared.picture, prepared.pyramid);
    });
  }
  finishPyramid(heap, prepared.pyramid, layout, 0, boxes);
}

/** Copies a prepared picture, and wipes more damage from the copy. */
export const wipeCopy = defineTask('sequence.wipeCopy', (heap, order: Order & { source: Prepared }) => {
  const { source, prepared, layout } = order;
  heap.copy(dataOf(prepared.picture), dataOf(source.picture), frameBytes(layout));
  copyPyramid(heap, source.pyramid, layout, 0, prepared.pyramid);
  wipe(heap, order);
});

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
