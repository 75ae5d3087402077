// Real damage has a halo, and masks miss it. A ring pixel that the aligned frames agree against is taken for damage,
// as in Kokaram's spike detection index, by hysteresis outwards from the mask.
import type { Size } from '../../../common/geometry';
import { boundsOf } from '../../../common/masks/bounds';
import { unionOf } from '../../../common/masks/rasterise';
import { NO_RUNS, union, type Runs } from '../../../common/masks/runs';
import type { Heap } from '../../kernels/simd/heap';
import { dilated } from '../../picture/distance';
import { pixelsOf, type Image } from '../../picture/image';
import {
  bitmapOf,
  bitmapOfRuns,
  complement,
  componentsOf,
  runsOfBitmap,
  type Bitmap,
} from '../../picture/raster';
import type { Site } from '../../picture/sites';
import { median, quantile, spread } from '../../statistics';
import { defineTask } from '../../threads/task';
import { roughViewOf } from './align';
import type { Neighbour, Neighbourhood } from './neighbourhood';
import { differenceAt, flickerAt, mismatchOf, ringOf, type Mismatch, type Ring } from './ring';

/** What is known beforehand: nothing, that a wide stain may glow, that the mask may miss parts, or that there is a halo. */
export type Expected = 'nothing' | 'glow' | 'misses' | 'halo';

/** A wide hole has this reach, and this many pixels for each of its rim. */
const [WIDE, THICK] = [20, 2];
/** A halo all round a mask differs from the other frames this many times as much as the picture beyond it does. */
const [HALO, HALO_IF_WIDE] = [2.5, 1.4];
const FAINTEST = 0.012;
/** The views may differ from each other by this share of that: more round a long rim, which chance does not explain. */
const [AGREED, AGREED_IF_LONG, AGREED_IF_WIDE, LONG] = [0.5, 0.85, 1.3, 200];
/** A racket can cover half of a short rim, so there the views must agree on this share of it. */
const MOST_OF_IT = 0.65;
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

function finiteAt(values: Float32Array, places: Int32Array): number[] {
  const finite: number[] = [];
  for (let i = 0; i < places.length; i++) if (values[places[i]] < Infinity) finite.push(values[places[i]]);
  return finite;
}

/** Whether a few pixels of one view already show that a ring matches it as well as the picture beyond does. */
function isPlainlySound({ pixels, rim, beyond }: Ring, view: Float32Array): boolean {
  const shown = (places: Int32Array): number[] =>
    spread(places, GLANCE).filter((at) => view[4 * at + 3] >= 0.5);
  const near = shown(rim);
  const far = shown(beyond);
  if (Math.min(near.length, far.length) < FEWEST_PIXELS) return false;
  const offset = flickerAt(pixels, view, far);
  const errorAt = (at: number): number => differenceAt(pixels, view, at, offset);
  return median(near.map(errorAt)) < HALO_IF_WIDE * median(far.map(errorAt)) + FAINTEST / 2;
}

/** The pixels within reach whose mismatch passes `floor`, and so many times that between the views. */
function doubtedIn(
  { distance, reach }: Ring,
  { least, between }: Mismatch,
  floor: number,
  times: number,
): Bitmap {
  const doubted = new Uint8Array(distance.length);
  for (let at = 0; at < doubted.length; at++) {
    const own = least[at];
    if (own > floor && own < Infinity && distance[at] <= reach && (times === 0 || own > times * between[at]))
      doubted[at] = 1;
  }
  return doubted;
}

/** The doubted pixels that join the damage, with their faint rim. */
function joined(heap: Heap, { box, distance, reach }: Ring, doubted: Bitmap): Bitmap | undefined {
  const pieces = componentsOf(doubted, box).filter(
    (piece) => piece.length >= 4 && piece.some((at) => distance[at] < 2.5),
  );
  if (pieces.length === 0) return undefined;
  doubted.fill(0);
  for (const piece of pieces) for (const at of piece) doubted[at] = 1;
  if (reach < WIDE) return dilated(heap, doubted, box, RIM);
  // A morphological closing. What little a stain leaves standing inside it is stained too.
  const wide = dilated(
    heap,
    doubted.map((bit, at) => bit | Number(distance[at] === 0)),
    box,
    RIM + ISLAND,
  );
  return complement(dilated(heap, complement(wide), box, ISLAND));
}

function passingFringe(heap: Heap, ring: Ring, mismatch: Mismatch, expected: Expected): Bitmap | undefined {
  const { reach, area, rim, beyond } = ring;
  const [near, far] = [finiteAt(mismatch.least, rim), finiteAt(mismatch.least, beyond)];
  const isAsked = expected === 'misses' || expected === 'halo';
  if (Math.min(near.length, far.length) < (isAsked ? FEWEST_PIXELS : FEWEST_UNASKED)) return undefined;
  const usual = typical(far);
  const halo = typical(near);
  const apart = finiteAt(mismatch.between, rim);
  // Both views show all round a wide, passing hole, so a little doubt costs its repair nothing.
  const isWide = reach >= WIDE && area > THICK * rim.length && apart.length > 0.8 * rim.length;
  const isLong = near.length > LONG;
  const agreed = isWide ? AGREED_IF_WIDE : isLong ? AGREED_IF_LONG : AGREED;
  // Where the views differ as much from each other, it is the motion that fails. One view alone cannot tell.
  const discord = isWide || isLong || isAsked ? typical(apart) : quantile(apart, MOST_OF_IT);
  const isMotionSound = apart.length > 0 ? discord < agreed * halo : isAsked || reach >= WIDE;
  const hasHalo = halo > (isWide ? HALO_IF_WIDE : HALO) * usual + FAINTEST && isMotionSound;
  if (hasHalo || expected === 'halo')
    return joined(heap, ring, doubtedIn(ring, mismatch, 1.5 * usual + FAINTEST / 2, 0));
  // A fast hand beside a mask looks the same as a part that it misses.
  if (expected !== 'misses' && !(expected === 'glow' && isWide)) return undefined;
  const missed = MISSED * usual + (expected === 'glow' ? FAINTEST : FAINTEST_MISSED);
  return joined(heap, ring, doubtedIn(ring, mismatch, missed, 3));
}

/** Other frames have a standing fringe too. It shows as a slope away from the mask, on all sides alike. */
function standingFringe({ box, pixels, distance, rim }: Ring): Bitmap | undefined {
  const offsets = [1, -1, box.width, -box.width];
  let width = 0;
  for (; width < WIDEST_STANDING; width++) {
    const slopes: number[] = [];
    for (const at of width === 0 ? rim : distance.keys()) {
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
  const ring = ringOf(heap, target, core, size);
  const { box } = ring;
  const viewOf = (neighbour: Neighbour): Image =>
    roughViewOf(heap, around, { ...neighbour, motion: neighbour.flow }, box).image;
  const nearest = sides.flatMap((side) => side.slice(0, 1));
  const first = nearest.slice(0, 1).map(viewOf);
  const isSound = first.every((view) => expected === 'nothing' && isPlainlySound(ring, pixelsOf(heap, view)));
  const passing = isSound
    ? undefined
    : passingFringe(
        heap,
        ring,
        mismatchOf(heap, ring, [...first, ...nearest.slice(1).map(viewOf)]),
        expected,
      );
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
