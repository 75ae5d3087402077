import WEIGHTS from './region-weights.json';
import type { Place } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { mean } from '../statistics';
import { USUAL_NOVELTY } from './novelty';
import { isBand, isRuled, type Region } from './regions';

// Dirt falls anew on every frame, but a hand or a ball goes on. These tests look for that, farther than the network sees.

/** The regions of the pictures before and after one, the nearest first. */
export interface Surroundings {
  before: Region[][];
  after: Region[][];
}

export type Traits = typeof WEIGHTS;

/** The most evidence that is left to a region in flight. */
const FLYING = -3;
/** Smaller regions line up by chance, and do little harm. */
const FEWEST_PIXELS = 30;
/** A ball is as clear as any dirt, so the network's log-odds count only up to this. */
const CLEAREST = 7;
const CLEAR = 3;
/** What is at the edge and less novel than this is most likely something that passes close by. */
const PASSING_BY = 0.72;
/** So many streaks, in two pictures running, are rain. */
const SHOWER = 6;

const lengthOf = ({ box }: Region): number => Math.max(box.width, box.height);
const squaredDistance = (a: Place, b: Place): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2;

/** 0 for regions of one size and colour, and about 1 for two that are just alike. */
function unlikeness(a: Region, b: Region): number {
  const colour =
    ((a.colour[0] - b.colour[0]) / 30) ** 2 +
    ((a.colour[1] - b.colour[1]) ** 2 + (a.colour[2] - b.colour[2]) ** 2) / 24 ** 2;
  return colour + (Math.log(a.pixels.length / b.pixels.length) / 1.1) ** 2;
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
  const near = others.filter(
    (other) =>
      squaredDistance(region, other) < range ** 2 && Math.abs(other.colour[0] - region.colour[0]) < 40,
  );
  return Math.log(1 + near.length);
}

const isSameThing = (a: Region, b: Region): boolean =>
  unlikeness(a, b) < 1 &&
  Math.abs(Math.log((a.box.width * b.box.height) / (a.box.height * b.box.width))) < 0.8;

/** Whether its like lies at even steps along a line: once in `first`, and in `second` at `steps` times the distance. */
function isInLine(region: Region, first: Region[] = [], second: Region[] = [], steps: number): boolean {
  const length = lengthOf(region);
  return first.some((one) => {
    const speed = Math.sqrt(squaredDistance(region, one));
    if (speed > 7 * length || speed < length / 4 || !isSameThing(region, one)) return false;
    const expected = { x: region.x + steps * (one.x - region.x), y: region.y + steps * (one.y - region.y) };
    const slack = 1.5 + 0.13 * speed + 0.1 * length;
    return second.some(
      (other) => squaredDistance(other, expected) < slack ** 2 && isSameThing(region, other),
    );
  });
}

function isInFlight(region: Region, { before, after }: Surroundings): boolean {
  if (region.pixels.length < FEWEST_PIXELS || isThin(region)) return false;
  return (
    isInLine(region, after[0], before[0], -1) ||
    isInLine(region, after[0], after[1], 2) ||
    isInLine(region, before[0], before[1], 2)
  );
}

/** A crease in a tape drops the same lines out again and again. */
const isThin = ({ box }: Region): boolean => box.height <= 4 && box.width >= 3 * box.height;

/** The traits of each of a picture's regions, which `npm run fit -- --regions` finds the weights of. */
export function traitsOf(regions: Region[], { before, after }: Surroundings): Traits[] {
  const all = [regions, ...before, ...after];
  const clear = mean(
    all.map((some) => some.filter(({ peak, scratch }) => peak > CLEAR && scratch <= 0).length),
  );
  // At the end of a shot, one side speaks for both.
  const [previous, next, earlier, later] = [0, 1].flatMap((i) => [
    before[i] ?? after[i] ?? [],
    after[i] ?? before[i] ?? [],
  ]);
  return regions.map((region) => {
    const [size, length] = [Math.log(region.pixels.length), lengthOf(region)];
    const bulk = clamp(size - 3, 0, 4);
    const within = (others: Region[], range: number): number =>
      isThin(region) || isBand(region) || isRuled(region) ? 0 : similarity(region, others, range);
    const near = within(previous, 10 + 1.5 * length) + within(next, 10 + 1.5 * length);
    return {
      bias: 1,
      peak: Math.min(CLEAREST, region.peak),
      mean: Math.min(CLEAREST / 2, region.mean),
      size,
      bulk,
      bulkyDoubt: bulk * Math.max(0, CLEAREST / 2 - region.mean),
      // Motion seldom loses anything this large without losing it in the next picture too.
      vast:
        region.isCropped && region.novelty < PASSING_BY
          ? 0
          : clamp(size - 6.9, 0, 1.5) * Math.max(0, 1 - 2 * near),
      // A small mark that outshines all around it in both references needs no other dirt to be believed.
      glaring: region.isCropped ? 0 : Math.max(0, region.spike - 1.1) * Math.max(0, 1 - bulk / 2.5),
      cropped: Number(region.isCropped),
      thin: Number(isThin(region)),
      novelty: region.novelty - USUAL_NOVELTY,
      bulkyNovelty: bulk * (region.novelty - USUAL_NOVELTY),
      similarNext: near,
      similarNextButOne: within(earlier, 15 + 2.5 * length) + within(later, 15 + 2.5 * length),
      crowding: Math.min(...[previous, next, earlier, later].map((others) => crowding(region, others))),
      soiling: Math.log(3 + Math.min(clear, 8)),
    };
  });
}

/** Whether a picture's regions are many, and most of them bright streaks that fall. */
function isShower(regions: Region[] = []): boolean {
  const clear = regions.filter(({ peak, pixels }) => peak > 0 && pixels.length >= FEWEST_PIXELS);
  return clear.filter(isFalling).length >= Math.max(SHOWER, 0.75 * clear.length);
}

const isFalling = ({ box, colour }: Region): boolean => colour[0] > 0 && box.height >= 1.2 * box.width;

const NAMES = Object.keys(WEIGHTS) as (keyof Traits)[];

/** The log-odds that each region is damage, by logistic regression on its traits. */
export function evidenceOf(regions: Region[], surroundings: Surroundings): number[] {
  const isRaining =
    isShower(regions) && (isShower(surroundings.before[0]) || isShower(surroundings.after[0]));
  return traitsOf(regions, surroundings).map((traits, i) => {
    const evidence = NAMES.reduce((sum, name) => sum + WEIGHTS[name] * traits[name], 0);
    const isFlying = (): boolean =>
      (isRaining && regions[i].colour[0] > 0) || isInFlight(regions[i], surroundings);
    return evidence > FLYING && isFlying() ? FLYING : evidence;
  });
}
