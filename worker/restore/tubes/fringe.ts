// Real damage has a halo, and masks miss it. A ring pixel that the aligned frames agree against is taken for damage,
// as in Kokaram's spike detection index, by hysteresis outwards from the mask.
import { clippedBox, grownBox, type Box, type Size } from '../../../common/geometry';
import { boundsOf } from '../../../common/masks/bounds';
import { unionOf } from '../../../common/masks/rasterise';
import { NO_RUNS, union, type Runs } from '../../../common/masks/runs';
import type { Heap } from '../../kernels/simd/heap';
import { pixelsOf } from '../../picture/image';
import {
  bitmapOf,
  bitmapOfRuns,
  complement,
  componentsOf,
  dilated,
  distanceTo,
  runsOfBitmap,
  smooth,
  valuesIn,
  type Bitmap,
} from '../../picture/raster';
import type { Site } from '../../picture/sites';
import { cropOf } from '../../sequence/prepare';
import { median, spread } from '../../statistics';
import { defineTask } from '../../threads/task';
import { roughViewOf } from './align';
import type { Neighbour, Neighbourhood } from './neighbourhood';

/** What is known beforehand: nothing, that a wide stain may glow, that the mask may miss parts, or that there is a halo. */
export type Expected = 'nothing' | 'glow' | 'misses' | 'halo';

/** The ring of one site: its pixels, and how far each is from the damage. */
interface Ring {
  box: Box;
  pixels: Float32Array;
  distance: Float32Array;
  /** A fringe lies within this distance. What is beyond shows how well the frames match. */
  reach: number;
}

const BEYOND = 3;
/** A wide hole has this reach, and this many pixels for each of its rim. */
const [WIDE, THICK] = [20, 2];
/** A halo all round a mask differs from the other frames this many times as much as the picture beyond it does. */
const [HALO, HALO_IF_WIDE] = [2.5, 1.4];
const FAINTEST = 0.012;
/** The views may differ from each other by this share of that: more round a long rim, which chance does not explain. */
const [AGREED, AGREED_IF_LONG, AGREED_IF_WIDE, LONG] = [0.5, 0.85, 1.3, 200];
/** A part of the damage that the mask misses on one side must differ this much. A glow may be fainter. */
const [MISSED, FAINTEST_MISSED] = [6, 0.08];
/** A standing fringe is this steep, at this share of its pixels or more, and no wider than this. */
const [STEEP, UNANIMOUS, WIDEST_STANDING] = [0.03, 0.85, 4];
/** The width of a fringe's faint rim, and the radius of the largest island that is taken in with it. */
const [RIM, ISLAND] = [2.5, 4];
const FEWEST_PIXELS = 12;
/** Round a mote, chance alone often looks like a halo. */
const FEWEST_UNASKED = 30;
/** The pixels that a first look takes, on each side of the ring. */
const GLANCE = 48;

const typical = (values: number[]): number => median(spread(values, 200));

/** The distance in colour between a pixel and a view of it, whose luma is lower by `offset`. */
const differenceAt = (pixels: Float32Array, view: Float32Array, p: number, offset: number): number =>
  Math.sqrt(
    (pixels[p] - view[p] - offset) ** 2 +
      (pixels[p + 1] - view[p + 1]) ** 2 +
      (pixels[p + 2] - view[p + 2]) ** 2,
  );

/** How far each pixel is from the nearest of the views, and how far those are from each other. Flicker is left out. */
function mismatchOf(
  { box, pixels, distance, reach }: Ring,
  views: Float32Array[],
): { least: Float32Array; between: Float32Array } {
  const least = new Float32Array(distance.length).fill(Infinity);
  const between = new Float32Array(distance.length).fill(views.length > 1 ? 0 : Infinity);
  const far = spread(
    valuesIn(
      distance.map((_, at) => at),
      (at) => distance[at] > reach,
    ),
    200,
  );
  views.forEach((view, i) => {
    const offset = median(far.map((at) => pixels[4 * at] - view[4 * at]));
    for (let at = 0; at < distance.length; at++) {
      const p = 4 * at;
      if (view[p + 3] < 0.5) between[at] = Infinity;
      if (view[p + 3] < 0.5 || distance[at] === 0) continue;
      least[at] = Math.min(least[at], differenceAt(pixels, view, p, offset));
      between[at] += (i === 0 ? 1 : -1) * (pixels[p] - view[p] - offset);
    }
  });
  const isSeen = least.map((value) => Number(value < Infinity));
  const sums = smooth(
    least.map((value, at) => (isSeen[at] ? value : 0)),
    box,
  );
  const counts = smooth(isSeen.slice(), box);
  return { least: sums.map((sum, at) => (isSeen[at] ? sum / counts[at] : NaN)), between };
}

/** Whether a few pixels of one view already show that a ring matches it as well as the picture beyond does. */
function isPlainlySound({ pixels, distance, reach }: Ring, view: Float32Array): boolean {
  const [near, far]: number[][] = [[], []];
  for (let at = 0; at < distance.length; at++) {
    if (distance[at] === 0 || view[4 * at + 3] < 0.5) continue;
    if (distance[at] < 2) near.push(4 * at);
    else if (distance[at] > reach && distance[at] <= reach + 1) far.push(4 * at);
  }
  if (Math.min(near.length, far.length) < FEWEST_PIXELS) return false;
  const [rim, beyond] = [near, far].map((places) => spread(places, GLANCE));
  const offset = median(beyond.map((p) => pixels[p] - view[p]));
  const errorAt = (p: number): number => differenceAt(pixels, view, p, offset);
  return median(rim.map(errorAt)) < HALO_IF_WIDE * median(beyond.map(errorAt)) + FAINTEST / 2;
}

/** The pixels that `holds` for and that join the damage, with their faint rim. */
function joined({ box, distance, reach }: Ring, holds: (at: number) => boolean): Bitmap | undefined {
  const doubted = bitmapOf(box, (at) => distance[at] > 0 && distance[at] <= reach && holds(at));
  const pieces = componentsOf(doubted, box).filter(
    (piece) => piece.length >= 4 && piece.some((at) => distance[at] < 2.5),
  );
  if (pieces.length === 0) return undefined;
  doubted.fill(0);
  for (const piece of pieces) for (const at of piece) doubted[at] = 1;
  if (reach < WIDE) return dilated(doubted, box, RIM);
  // A morphological closing. What little a stain leaves standing inside it is stained too.
  const wide = dilated(
    doubted.map((bit, at) => bit | Number(distance[at] === 0)),
    box,
    RIM + ISLAND,
  );
  return complement(dilated(complement(wide), box, ISLAND));
}

function passingFringe(ring: Ring, views: Float32Array[], expected: Expected): Bitmap | undefined {
  const { distance, reach } = ring;
  const { least, between } = mismatchOf(ring, views);
  const near = valuesIn(least, (at) => distance[at] < 2 && least[at] >= 0);
  const far = valuesIn(
    least,
    (at) => distance[at] > reach && distance[at] <= reach + BEYOND && least[at] >= 0,
  );
  const isAsked = expected === 'misses' || expected === 'halo';
  if (Math.min(near.length, far.length) < (isAsked ? FEWEST_PIXELS : FEWEST_UNASKED)) return undefined;
  const usual = typical(far);
  const halo = typical(near);
  const isRim = (at: number): boolean => distance[at] > 0 && distance[at] < 2;
  const apart = valuesIn(between, (at) => isRim(at) && Number.isFinite(between[at]));
  // Both views show all round a wide, passing hole, so a little doubt costs its repair nothing.
  const rim = valuesIn(distance, isRim).length;
  const area = valuesIn(distance, (at) => distance[at] === 0).length;
  const isWide = reach >= WIDE && area > THICK * rim && apart.length > 0.8 * rim;
  const agreed = isWide ? AGREED_IF_WIDE : near.length > LONG ? AGREED_IF_LONG : AGREED;
  // Where the views differ as much from each other, it is the motion that fails. One view alone cannot tell.
  const isMotionSound =
    apart.length > 0 ? typical(apart.map(Math.abs)) < agreed * halo : isAsked || reach >= WIDE;
  const hasHalo = halo > (isWide ? HALO_IF_WIDE : HALO) * usual + FAINTEST && isMotionSound;
  if (hasHalo || expected === 'halo') return joined(ring, (at) => least[at] > 1.5 * usual + FAINTEST / 2);
  // A fast hand beside a mask looks the same as a part that it misses.
  if (expected !== 'misses' && !(expected === 'glow' && isWide)) return undefined;
  const missed = MISSED * usual + (expected === 'glow' ? FAINTEST : FAINTEST_MISSED);
  return joined(ring, (at) => least[at] > missed && least[at] > 3 * Math.abs(between[at]));
}

/** Other frames have a standing fringe too. It shows as a slope away from the mask, on all sides alike. */
function standingFringe({ box, pixels, distance }: Ring): Bitmap | undefined {
  const offsets = [1, -1, box.width, -box.width];
  let width = 0;
  for (; width < WIDEST_STANDING; width++) {
    const slopes: number[] = [];
    for (let at = 0; at < distance.length; at++) {
      if (distance[at] !== width + 1) continue;
      const outwards = offsets.find((offset) => distance[at + 2 * offset] === width + 3);
      if (outwards) slopes.push(pixels[4 * at] - pixels[4 * (at + 2 * outwards)]);
    }
    const slope = median(slopes);
    const agreeing = slopes.filter((one) => one * slope > 0).length;
    if (Math.abs(slope) < STEEP || agreeing < Math.max(2 * FEWEST_PIXELS, UNANIMOUS * slopes.length)) break;
  }
  return width > 0 ? bitmapOf(box, (at) => distance[at] <= width + 0.5) : undefined;
}

function fringeOf(heap: Heap, around: Neighbourhood, { core }: Site, expected: Expected): Runs[] {
  const { size, target, sides } = around;
  if (expected === 'nothing' && 2 * (core.width + core.height) < FEWEST_UNASKED) return [];
  const widest = Math.max(24, Math.min(size.width, size.height) / 16);
  const reach = Math.round(Math.min(widest, 6 + Math.min(core.width, core.height) / 2));
  const box = clippedBox(grownBox(core, reach + BEYOND), size);
  const pixels = pixelsOf(heap, cropOf(heap, target, box));
  const ring = {
    box,
    pixels,
    reach,
    distance: distanceTo(
      bitmapOf(box, (at) => pixels[4 * at + 3] === 0),
      box,
    ),
  };
  const viewOf = (neighbour: Neighbour): Float32Array =>
    pixelsOf(heap, roughViewOf(heap, around, { ...neighbour, motion: neighbour.flow }, box).image);
  const nearest = sides.flatMap((side) => side.slice(0, 1));
  const first = nearest.slice(0, 1).map(viewOf);
  const isSound = expected === 'nothing' && first.some((view) => isPlainlySound(ring, view));
  const passing = isSound
    ? undefined
    : passingFringe(ring, [...first, ...nearest.slice(1).map(viewOf)], expected);
  const fringe = passing ?? standingFringe(ring);
  return fringe ? [runsOfBitmap(fringe, box, size.width)] : [];
}

/** The pixels around the sites that hold some of their damage. They may include the damage itself. */
export const findFringe = defineTask(
  'restore.fringe',
  (heap, { around, sites, expected }: { around: Neighbourhood; sites: Site[]; expected: Expected }) =>
    unionOf(sites.flatMap((site) => heap.scope(() => fringeOf(heap, around, site, expected)))),
);

/** The parts of a fringe that join the `fitted` damage. */
export function fittedPart(fringe: Runs, fitted: Runs, size: Size): Runs {
  const both = union(fringe, fitted);
  const box = boundsOf(both, size.width);
  if (!box || fringe.length === 0 || fitted.length === 0) return NO_RUNS;
  const [all, seeds] = [both, fitted].map((runs) => bitmapOfRuns(runs, box, size.width));
  for (const piece of componentsOf(all, box))
    if (!piece.some((at) => seeds[at])) for (const at of piece) all[at] = 0;
  return runsOfBitmap(all, box, size.width);
}
