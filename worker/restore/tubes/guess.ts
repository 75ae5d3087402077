import type { Box, Place } from '../../../common/geometry';
import { forEachSpan, intersection, type Runs } from '../../../common/masks/runs';
import type { Heap } from '../../kernels/simd/heap';
import { imageBytes, pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { realign, roughViewOf, viewOf, type View } from './align';
import { clearEvidence, type Layers } from './buffers';
import type { Effort } from './effort';
import type { Neighbourhood } from './neighbourhood';
import { bridgingPair, chooseReferences } from './references';

/** The variance that each frame of distance adds to a view's mismatch. */
const DOUBT = 7e-6;
/**
 * `heed` is how far the estimate's own edges count where no frame shows them: at first hardly, then a little.
 * A fill ends with a step under its `tolerance`, where 1 is white.
 */
const FILLS = {
  first: { heed: 1e-4, tolerance: 0.08 / 255 },
  realigned: { heed: 0.1, tolerance: 0.08 / 255 },
  last: { heed: 0.1, tolerance: 0.015 / 255 },
};
/** In a hole no longer than this, the ring's motion is as good as any. */
const MOTE = 13;
/** A wide hole is taken from its `bridgingPair` alone, with at least this precision: a copy is better than a blur. */
const BETTER_THAN_BLUR = 15_000;

/** Fills the hole again from the evidence as it now is. */
export function refill(
  heap: Heap,
  { target, evidence, estimate }: Layers,
  effort: Effort,
  stage: keyof typeof FILLS,
): void {
  const { fill, fillBytes } = pictureKernels(heap);
  heap.scope(() =>
    fill(
      target.address,
      evidence,
      estimate.address,
      FILLS[stage].heed,
      effort.fillSteps,
      FILLS[stage].tolerance,
      heap.temporary(fillBytes(target.address)),
    ),
  );
}

/** Sets the evidence to the views, each weighted by how well it matches `standard`. */
function weighViews(heap: Heap, layers: Layers, views: View[], standard: Image): void {
  clearEvidence(heap, layers);
  heap.scope(() => {
    const scratch = heap.temporary(2 * imageBytes(standard));
    for (const { image, distance } of views)
      pictureKernels(heap).weigh(standard.address, image.address, DOUBT * distance, layers.evidence, scratch);
  });
}

/** Pixels whose luma is sound join the ring, with the colour that the estimate has for them. */
function takeAsKnown(heap: Heap, { target, estimate }: Layers, pixels: Runs, width: number): void {
  const [known, guessed] = [pixelsOf(heap, target), pixelsOf(heap, estimate)];
  const rows = intersection(pixels, Uint32Array.of(target.y * width, target.height * width));
  forEachSpan(rows, width, (y, first, length) => {
    for (let x = Math.max(first, target.x); x < Math.min(first + length, target.x + target.width); x++) {
      const at = 4 * ((y - target.y) * target.width + x - target.x);
      guessed[at] = known[at];
      guessed[at + 3] = 1;
      for (let lane = 1; lane < 4; lane++) known[at + lane] = guessed[at + lane];
    }
  });
}

/** Gathers the evidence of the aligned frames and makes all the fills but the last. Returns the views, best first. */
export function guess(heap: Heap, around: Neighbourhood, core: Box, layers: Layers, effort: Effort): View[] {
  const { crop, insist, startEstimate } = pictureKernels(heap);
  const { target, evidence, estimate } = layers;
  crop(around.target.picture, around.target.pyramid, target.address);
  const paths = [...around.sides, ...(around.distant ?? []).map((lender) => [lender])];
  const references = chooseReferences(heap, target, core, paths, effort.views);
  const isInCore = ({ x, y }: Place): boolean =>
    x >= core.x && x < core.x + core.width && y >= core.y && y < core.y + core.height;
  const bridging = around.bridged?.some(isInCore) ? bridgingPair(references) : undefined;
  // Matching by the ring would smooth away the motions that only the hole has.
  const views = (bridging ?? references).map((reference) =>
    (bridging ? roughViewOf : viewOf)(heap, around, reference, target),
  );
  const weigh = (standard: Image): void => {
    weighViews(heap, layers, views, standard);
    if (bridging) insist(target.address, evidence, BETTER_THAN_BLUR);
  };
  weigh(target);
  startEstimate(target.address, evidence, estimate.address);
  refill(heap, layers, effort, 'first');
  if (around.colourless) takeAsKnown(heap, layers, around.colourless, around.size.width);

  const realignments = Math.max(core.width, core.height) > MOTE ? effort.realignments : 0;
  for (let round = 0; round < realignments; round++) {
    realign(heap, around, estimate, views);
    weigh(estimate);
    refill(heap, layers, effort, 'realigned');
  }
  return views;
}
