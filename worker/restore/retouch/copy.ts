import type { Box } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { cropOf, type Prepared } from '../../sequence/prepare';
import { median, quantile, spread } from '../../statistics';
import { defineTask } from '../../threads/task';
import { viewOf } from '../tubes/align';
import type { Neighbour, Neighbourhood } from '../tubes/neighbourhood';

const FEWEST_PIXELS = 24;
/** A ring with less contrast than this tells only the offset of exposure, not its gain. */
const LEAST_CONTRAST = 0.06;

/** Gives a view the brightness, contrast and tint of the target, by the pixels that both know. */
function matchExposure(view: Float32Array, target: Float32Array): void {
  const all: number[] = [];
  for (let at = 0; at < view.length; at += 4) if (target[at + 3] === 1 && view[at + 3] > 0.5) all.push(at);
  if (all.length < FEWEST_PIXELS) return;
  const known = spread(all, 2000);
  const [wanted, had] = [target, view].map((pixels) => {
    const lumas = known.map((at) => pixels[at]);
    return quantile(lumas, 0.85) - quantile(lumas, 0.15);
  });
  const gain = had > LEAST_CONTRAST ? Math.min(1.5, Math.max(1 / 1.5, wanted / had)) : 1;
  for (let lane = 0; lane < 3; lane++) {
    const offset = median(known.map((at) => target[at + lane] - gain * view[at + lane]));
    for (let at = lane; at < view.length; at += 4) view[at] = gain * view[at] + offset;
  }
}

/** The box of `repaired` as samples, with `source` over it wherever that is known. */
function laidOver(heap: Heap, repaired: Prepared, box: Box, source: Image): Float32Array {
  const image = cropOf(heap, repaired, box);
  const [pixels, copied] = [pixelsOf(heap, image), pixelsOf(heap, source)];
  for (let at = 0; at < pixels.length; at += 4)
    if (copied[at + 3] > 0.5) pixels.set(copied.subarray(at, at + 3), at);
  pictureKernels(heap).toSamples(repaired.picture, image.address);
  return pixels.slice();
}

export const cloneBox = defineTask(
  'restore.clone',
  (heap, { repaired, box, dx, dy }: { repaired: Prepared; box: Box; dx: number; dy: number }) =>
    laidOver(heap, repaired, box, cropOf(heap, repaired, { ...box, x: box.x + dx, y: box.y + dy })),
);

export const revealBox = defineTask(
  'restore.reveal',
  (heap, order: { repaired: Prepared; box: Box; around: Neighbourhood; lender: Neighbour }) => {
    const { repaired, box, around, lender } = order;
    const { image } = viewOf(heap, around, { ...lender, motion: lender.flow }, box);
    matchExposure(pixelsOf(heap, image), pixelsOf(heap, cropOf(heap, around.target, box)));
    return laidOver(heap, repaired, box, image);
  },
);
