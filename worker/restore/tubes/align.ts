import { grownBox, type Box } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { createFlow, gridOver, vectorsOf, type Flow } from '../../motion/flow';
import { followed, refine, resampled } from '../../motion/inverse-search';
import { excerptOf } from '../../motion/pyramid';
import { createImage, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { Prepared } from '../../sequence/prepare';
import { warpInto } from '../../sequence/warp';
import type { Neighbour, Neighbourhood } from './neighbourhood';
import type { Reference } from './references';

/** A box of the target as another frame shows it. */
export interface View {
  prepared: Prepared;
  /** Frames from the target. */
  distance: number;
  /** From the box to that frame, at full size. */
  flow: Flow;
  image: Image;
}

/** How far the patches of a box's nodes can reach beyond it. */
const PATCH_OVERHANG = 8;
/** A pixel of the estimate that is less sure than this was not seen in any frame, and says nothing of motion. */
const SURE_ENOUGH = 0.3;

/** Sharpens the motion that led to a reference by matching the two frames directly, down to full size. */
function alignReference(
  heap: Heap,
  target: Prepared,
  { prepared, motion, distance }: Pick<Reference, 'prepared' | 'motion' | 'distance'>,
  box: Box,
): Flow {
  let flow = motion;
  // Motion to the next frame is direct already; motion that passed through others has drifted.
  const first = distance > 1 ? Math.max(1, motion.level) : Math.max(0, motion.level - 1);
  for (let level = first; level >= 0; level--) {
    flow = resampled(heap, flow, gridOver(box, level, level > 0 ? 1 : 0));
    refine(heap, { from: target.pyramid, to: prepared.pyramid }, flow, { sweeps: 1, radius: 1, steps: 1 });
  }
  return flow;
}

export function viewOf(
  heap: Heap,
  { target, size }: Neighbourhood,
  reference: Omit<Reference, 'side' | 'shown'>,
  box: Box,
): View {
  const { prepared, distance } = reference;
  const view = {
    prepared,
    distance,
    flow: alignReference(heap, target, reference, box),
    image: createImage(heap, box),
  };
  warpInto(heap, view.prepared, view.flow, view.image, size);
  return view;
}

/** A view by the motion of the whole picture alone, which damage in the box cannot bend much. */
export function roughViewOf(
  heap: Heap,
  { size }: Neighbourhood,
  { prepared, motion, distance }: Omit<Reference, 'side' | 'shown'>,
  box: Box,
): View {
  const view = {
    prepared,
    distance,
    flow: resampled(heap, motion, gridOver(box, 0)),
    image: createImage(heap, box),
  };
  warpInto(heap, prepared, view.flow, view.image, size);
  return view;
}

/** The motion from a box to the last of some steps, at full size. */
export function flowTo(heap: Heap, { target }: Neighbourhood, steps: Neighbour[], box: Box): Flow {
  if (steps.length === 0) {
    const still = createFlow(heap, gridOver(box, 0));
    vectorsOf(heap, still).fill(0);
    return still;
  }
  const [first, ...rest] = steps.map(({ flow }) => flow);
  const start = resampled(heap, first, gridOver(box, first.level, 1));
  const motion = rest.reduce((sum, flow) => followed(heap, sum, flow), start);
  return alignReference(heap, target, { ...steps[steps.length - 1], motion }, box);
}

/** Inside a hole, motion was only carried in from the ring. Now that there is an estimate, the views are matched to that. */
export function realign(heap: Heap, { target, size }: Neighbourhood, estimate: Image, views: View[]): void {
  heap.scope(() => {
    const from = excerptOf(heap, target.pyramid, grownBox(estimate, PATCH_OVERHANG));
    pictureKernels(heap).revealGuess(target.picture, estimate.address, SURE_ENOUGH, from);
    for (const view of views) {
      refine(heap, { from, to: view.prepared.pyramid }, view.flow, { sweeps: 1, radius: 1, steps: 1 });
      warpInto(heap, view.prepared, view.flow, view.image, size);
    }
  });
}
