import type { Size } from '../../../common/geometry';
import type { Address, Heap } from '../../kernels/simd/heap';
import { createImage, imageBytes, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { alignSighting, warpedView } from './align';
import type { Effort } from './effort';
import type { Site } from './plan';
import { chooseSightings, type Step } from './sightings';
import { cropOf, type Still } from './still';

/** A frame to repair, and the frames before and after it that it may borrow from. */
export interface Neighbourhood {
  size: Size;
  target: Still;
  sides: Step[][];
}

export interface Guess {
  target: Image;
  views: Image[];
  evidence: Address;
  estimate: Image;
}

export function guessSite(
  heap: Heap,
  { size, target: still, sides }: Neighbourhood,
  { core, box }: Site,
  effort: Effort,
  address: Address,
): Guess {
  const { weigh, startEstimate, fill, fillBytes } = pictureKernels(heap);
  const target = cropOf(heap, still, box);
  const evidence = heap.temporary(4 * imageBytes(box));
  const scratch = heap.temporary(fillBytes(target.address));
  heap.bytes(evidence, 4 * imageBytes(box)).fill(0);
  const views = chooseSightings(heap, target, core, sides, effort.views).map((sighting) => {
    const view = warpedView(heap, sighting.still, alignSighting(heap, still, sighting, box), box, size);
    weigh(target.address, view.address, 1e-5 * sighting.distance ** 1, evidence, scratch);
    return view;
  });
  const estimate = createImage(heap, box, address);
  startEstimate(target.address, evidence, estimate.address);
  for (let round = 0; round < effort.fills; round++) {
    fill(target.address, evidence, estimate.address, round === 0 ? 1e-4 : 0.1, effort.fillSteps, scratch);
  }
  return { target, views, evidence, estimate };
}
