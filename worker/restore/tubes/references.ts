import type { Box } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { gridOver, type Flow } from '../../motion/flow';
import { followed, resampled } from '../../motion/inverse-search';
import { motionKernels } from '../../motion/kernels';
import type { Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { Prepared } from '../../sequence/prepare';
import type { Neighbour } from './neighbourhood';
import { NEAR } from './reach';

/** A frame that shows some of what a site hides. */
export interface Reference {
  prepared: Prepared;
  distance: number;
  side: number;
  /** From the site to that frame. */
  motion: Flow;
  /** A bit for each probe that it shows. */
  shown: number;
}

const MOST_PROBES = 32;
/** A site has at least this many views. */
const STEADYING = 4;
/** A walk ends when each probe has been seen this often. */
export const TIMES_SEEN = 2;
/** What the fill from the ring is worth, beside a neighbouring frame's 1, and the least gain that pays for a view. */
const RING_WORTH = 0.3;
const LEAST_GAIN = 0.02;

/** Damaged pixels spread evenly over a core, as pairs of x and y. */
export function probesOf(heap: Heap, image: Image, { x, y, width, height }: Box): number[] {
  const list = heap.temporary(4 * width * height);
  const damaged = heap.integers(
    list,
    pictureKernels(heap).listUnknown(image.address, x, y, width, height, list),
  );
  // Steps of the golden ratio never fall in with the rows of a regular shape.
  return Array.from({ length: Math.min(MOST_PROBES, damaged.length) }, (_, i) => {
    const index = damaged[Math.floor(((i * 0.618034) % 1) * damaged.length)];
    return [image.x + (index % image.width), image.y + Math.floor(index / image.width)];
  }).flat();
}

/** A bit for each probe that another picture shows, where `motion` leads. */
export function shownProbes(heap: Heap, probes: number[], motion: Flow, { pyramid }: Prepared): number {
  const points = heap.temporaryIntegers(probes);
  return motionKernels(heap).visiblePoints(motion.address, pyramid, points, probes.length / 2);
}

/** Follows a site along one side of the target. */
function walk(heap: Heap, box: Box, probes: number[], steps: Neighbour[], side: number): Reference[] {
  const seen = new Array<number>(probes.length / 2).fill(0);
  const references: Reference[] = [];
  let motion: Flow | undefined;
  for (const { prepared, flow, distance } of steps) {
    motion = motion ? followed(heap, motion, flow) : resampled(heap, flow, gridOver(box, flow.level, 1));
    const shown = shownProbes(heap, probes, motion, prepared);
    if (shown || references.length < STEADYING / 2)
      references.push({ prepared, distance, side, motion, shown });
    for (let probe = 0; probe < seen.length; probe++) seen[probe] += (shown >>> probe) & 1;
    if (seen.every((count) => count >= TIMES_SEEN)) break;
  }
  return references;
}

/** Whether some of a core's damage is hidden in every one of the frames. */
export function isHidden(heap: Heap, target: Image, core: Box, sides: Neighbour[][]): boolean {
  const probes = probesOf(heap, target, core);
  const offered = sides.flatMap((steps, side) => walk(heap, target, probes, steps, side));
  return offered.reduce((all, { shown }) => all | shown, 0) >>> 0 !== 2 ** (probes.length / 2) - 1;
}

const worthOf = ({ distance }: Reference): number => distance ** -0.7;

/** Picks, one by one, the frames that show most of what those already picked do not. */
export function chooseReferences(
  heap: Heap,
  target: Image,
  core: Box,
  sides: Neighbour[][],
  most: number,
): Reference[] {
  const probes = probesOf(heap, target, core);
  const offered = sides.flatMap((steps, side) => walk(heap, target, probes, steps, side));
  const cover = new Array<number>(probes.length / 2).fill(RING_WORTH);
  const gainOf = (reference: Reference): number => {
    const worth = worthOf(reference);
    return (
      cover.reduce(
        (sum, have, probe) => sum + ((reference.shown >>> probe) & 1) * (1 / have - 1 / (have + worth)),
        0,
      ) / cover.length
    );
  };

  const chosen: Reference[] = [];
  while (chosen.length < most && offered.length > 0) {
    const gains = offered.map(gainOf);
    const best = Math.max(...gains);
    if (best < LEAST_GAIN) break;
    const [reference] = offered.splice(gains.indexOf(best), 1);
    for (let probe = 0; probe < cover.length; probe++)
      cover[probe] += ((reference.shown >>> probe) & 1) * worthOf(reference);
    chosen.push(reference);
  }
  // Frames that show nothing of the hole still steady its ring, and tell its grain from its texture.
  const nearest = offered.sort((a, b) => a.distance - b.distance);
  return [...chosen, ...nearest.slice(0, Math.max(0, STEADYING - chosen.length))];
}

/** The nearest references on the two sides, if they show all of a wide hole between them. Farther ones have drifted. */
export function bridgingPair(references: Reference[]): Reference[] | undefined {
  const nearest = references
    .filter(({ distance }) => distance < NEAR)
    .sort((a, b) => a.distance - b.distance);
  const pair = [0, 1].flatMap((side) => nearest.find((reference) => reference.side === side) ?? []);
  return pair.length === 2 && ~(pair[0].shown | pair[1].shown) === 0 ? pair : undefined;
}
