// Dirt falls anew on every frame, but a hand or a ball goes on. These traits look for that, farther than the network sees.
import type WEIGHTS from './region-weights.json';
import type { Place, Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import type { Comparison } from './features';
import { isRuled, type Region } from './regions';

/** The regions of the pictures before and after one, the nearest first. */
export interface Surroundings {
  before: Region[][];
  after: Region[][];
  /** Of the search's level. */
  size: Size;
  scan: Comparison['scan'];
}

export type Traits = Record<keyof typeof WEIGHTS.traits, number>;

/** A region with a peak above this is taken for damage when others are judged. */
const CLEAR = 1.5;
/** Counts of regions are scaled towards a picture of this many pixels. */
const USUAL_PIXELS = 100_000;

export const lengthOf = ({ box }: Region): number => Math.max(box.width, box.height);
export const squaredDistance = (a: Place, b: Place): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2;
const aspectOf = ({ box }: Region): number => Math.log(box.width / box.height);
const sizeRatio = (a: Region, b: Region): number => Math.log(a.pixels.length / b.pixels.length);

/** 0 for regions of one size and colour, and about 1 for two that are just alike. */
export function unlikeness(a: Region, b: Region): number {
  const chroma = (a.colour[1] - b.colour[1]) ** 2 + (a.colour[2] - b.colour[2]) ** 2;
  return ((a.colour[0] - b.colour[0]) / 0.47) ** 2 + chroma / 0.38 ** 2 + (sizeRatio(a, b) / 1.1) ** 2;
}

/** From 0 to 1: how near, and how much like a region, the most similar of some others is. */
function similarity(region: Region, others: Region[], range: number): number {
  let least = 9;
  for (const other of others) {
    const distance = squaredDistance(region, other) / range ** 2;
    if (distance < least) least = Math.min(least, distance + unlikeness(region, other));
  }
  return Math.exp(-least);
}

/** How many regions of about its colour lie around one. Glints and rain crowd the same place in every frame. */
function crowding(region: Region, others: Region[]): number {
  const range = 25 + lengthOf(region) / 2;
  let count = 0;
  for (const other of others)
    if (squaredDistance(region, other) < range ** 2 && Math.abs(other.colour[0] - region.colour[0]) < 0.6)
      count++;
  return Math.log(1 + count);
}

/** How much damage of a region's own sort there is. A blob is doubtful on a tape whose other marks are all lines. */
function peersOf(region: Region, others: Region[]): number {
  const aspect = aspectOf(region);
  let sum = 0;
  for (const other of others) {
    const tint = (region.tint - other.tint) / 0.35;
    if (Math.abs(tint) < 2)
      sum += Math.exp(-(tint ** 2) - (sizeRatio(region, other) / 1.2) ** 2 - (aspect - aspectOf(other)) ** 2);
  }
  return sum;
}

/** What the classifier knows of each of a picture's regions. All are of the order of 1. */
export function traitsOf(regions: Region[], { before, after, size, scan }: Surroundings): Traits[] {
  const pictures = [regions, ...before, ...after];
  const clear = pictures.flat().filter(({ peak, scratch }) => peak > CLEAR && scratch <= 0);
  const perPicture = Math.sqrt(USUAL_PIXELS / (size.width * size.height)) / pictures.length;
  // At the end of a shot, one side speaks for both.
  const around = [0, 1].flatMap((i) => [before[i] ?? after[i] ?? [], after[i] ?? before[i] ?? []]);
  const [nearest, farther] = [around.slice(0, 2), around.slice(2)];
  return regions.map((region) => {
    const { pixels, box, colour } = region;
    // What is near may be the same hand, which must not vouch for itself.
    const elsewhere = clear.filter(
      (other) => squaredDistance(region, other) > (30 + Math.min(60, 2 * lengthOf(region))) ** 2,
    );
    const similar = (sides: Region[][], range: number): number[] =>
      sides.map((others) => similarity(region, others, range));
    const near = similar(nearest, 10 + 1.5 * lengthOf(region));
    const far = similar(nearest, 30 + 3 * lengthOf(region));
    return {
      peak: Math.asinh(region.peak / 2),
      mean: Math.asinh(region.mean),
      size: Math.min(3, Math.log(pixels.length / 50) / 1.5),
      aspect: clamp(aspectOf(region), -3, 3),
      fill: (2 * pixels.length) / (box.width * box.height) - 1,
      ruled: Number(isRuled(region)),
      cropped: Number(region.isCropped),
      extremity: Math.abs(colour[0]),
      saturation: Math.hypot(colour[1], colour[2]),
      spike: region.spike,
      tint: region.tint,
      farSpike: region.farSpike,
      wideSpike: region.wideSpike,
      attachment: 2 * region.attachment,
      jerk: region.jerk,
      doubt: region.doubt,
      novelty: 3 * (region.novelty - 0.7),
      similarNear: near[0] + near[1],
      similarFar: far[0] + far[1],
      similarOnBothSides: 2 * Math.min(...far),
      similarNextButOne: 2 * Math.max(...similar(farther, 25 + 3 * lengthOf(region))),
      crowding: Math.min(...around.map((others) => crowding(region, others))),
      soiling: Math.min(2, Math.log(0.5 + perPicture * elsewhere.length) / 1.5),
      peers: Math.min(1.5, Math.log(0.1 + perPicture * peersOf(region, elsewhere)) / 1.5),
      video: Number(scan === 'video fields'),
      fields: Number(scan !== 'frames'),
      end: Number(before.length * after.length === 0),
    };
  });
}
