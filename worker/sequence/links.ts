import type { Size } from '../../common/geometry';
import { align, residualOf } from '../motion/compensation';
import { crossCheck } from '../motion/consistency';
import { vectorsOf, type Flow } from '../motion/flow';
import type { Pair } from '../motion/inverse-search';
import { matchPictures } from '../motion/matching';
import { defineTask } from '../threads/task';

/** The motion from one picture to another. */
export interface Link {
  flow: Flow;
  /** Whether that motion explains the picture. */
  matched: boolean;
  confidence?: Uint8Array;
}

/** A link that has been through the forward–backward check. */
export interface CheckedLink extends Link {
  /** For each node, 1 if the opposite flow undoes its motion, and 0 if that was filled in from around it. */
  confidence: Uint8Array;
}

export const linkBothWays = defineTask(
  'sequence.link',
  (heap, { pair, size, flows }: { pair: Pair; size: Size; flows: Flow[] }): CheckedLink[] => {
    const matched = matchPictures(heap, pair, size, flows[0]);
    matchPictures(heap, { from: pair.to, to: pair.from }, size, flows[1]);
    return crossCheck(heap, flows[0], flows[1]).map((confidence, i) => ({
      flow: flows[i],
      matched,
      confidence,
    }));
  },
);

/** How one picture's light differs from another's, and what is left when that and motion are undone. */
export interface Exposure {
  /** A gain and an offset at each node, which turn the other picture's luma into this one's. */
  exposure: Flow;
  /** The median difference that remains on the flow's level, where 1 is white: its grain and noise. */
  noise: number;
}

export const measureExposure = defineTask(
  'sequence.exposure',
  (
    heap,
    { pair, size, flow, exposure }: { pair: Pair; size: Size; flow: Flow; exposure: Flow },
  ): Exposure => {
    const alignment = align(heap, pair.from, pair.to, flow, size);
    vectorsOf(heap, exposure).set(vectorsOf(heap, alignment.exposure));
    return { exposure, noise: residualOf(heap, pair.from, alignment) };
  },
);
