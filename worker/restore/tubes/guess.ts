import type { Box } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { imageBytes } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { viewOf, type View } from './align';
import type { Effort } from './effort';
import type { Neighbourhood } from './neighbourhood';
import { chooseSightings } from './sightings';
import { clearEvidence, type Layers } from './workbench';

/** The variance that each frame of distance adds to a view's mismatch. */
const DOUBT = 7e-6;
/** How far the estimate's own edges count where no frame shows them: at first hardly, then a little. */
const HEED_MEMBRANE = 1e-4;
const HEED_FILL = 0.1;

/** Fills the hole again from the evidence as it now is. */
export function refill(
  heap: Heap,
  { target, evidence, estimate }: Layers,
  effort: Effort,
  heed = HEED_FILL,
): void {
  const { fill, fillBytes } = pictureKernels(heap);
  heap.scope(() =>
    fill(
      target.address,
      evidence,
      estimate.address,
      heed,
      effort.fillSteps,
      heap.temporary(fillBytes(target.address)),
    ),
  );
}

/** Gathers the evidence of the aligned frames and makes all of the preset's fills but the last. Returns the views, best first. */
export function guess(heap: Heap, around: Neighbourhood, core: Box, layers: Layers, effort: Effort): View[] {
  const { crop, weigh, startEstimate } = pictureKernels(heap);
  const { target, evidence, estimate } = layers;
  crop(around.target.picture, around.target.pyramid, target.address);
  clearEvidence(heap, layers);

  const scratch = heap.temporary(2 * imageBytes(target));
  const views = chooseSightings(heap, target, core, around.sides, effort.views).map((sighting) => {
    const view = viewOf(heap, around, sighting, target);
    weigh(target.address, view.image.address, DOUBT * sighting.distance, evidence, scratch);
    return view;
  });
  startEstimate(target.address, evidence, estimate.address);
  for (let round = 1; round < effort.fills; round++)
    refill(heap, layers, effort, round === 1 ? HEED_MEMBRANE : HEED_FILL);
  return views;
}
