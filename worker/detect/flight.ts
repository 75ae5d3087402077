// A ball is a speck in each picture, but its specks line up. So do some of the dirt's, so each line is judged by how
// often chance would give one as good: the number of false alarms of Desolneux, Moisan and Morel.
import { angleBetween } from './ellipse';
import { isRuled, type Region } from './regions';
import { lengthOf, squaredDistance, unlikeness, type Surroundings } from './traits';

/** Smaller regions line up by chance, and do little harm. */
export const FEWEST_PIXELS = 30;
/** From one picture to the next, in its own lengths. */
const [SLOWEST, FASTEST] = [0.25, 8];
/** A region this many times as long as it is wide is a streak, which points the way that it flies. */
const STREAK = 1.8;
/** No place and no angle is known better than this, in pixels and in radians. */
const [PLACE_ERROR, ANGLE_ERROR] = [1.5, 0.08];

const isStreak = ({ ellipse }: Region): boolean => ellipse.long > STREAK * ellipse.short;
const headingOf = (from: Region, to: Region): number => Math.atan2(to.y - from.y, to.x - from.x);

/** A crease in a tape drops the same lines out again and again. */
const isThin = ({ box, ellipse }: Region): boolean => ellipse.short < 0.7 && box.width >= 3 * box.height;

const isSameThing = (a: Region, b: Region): boolean =>
  unlikeness(a, b) < 1.5 &&
  Math.abs(Math.log(a.ellipse.short / b.ellipse.short)) < 0.4 &&
  Math.abs(Math.log(a.ellipse.long / b.ellipse.long)) < 0.6;

/** The look-alikes that a region could have flown to, the nearest first. */
function withinFlight(region: Region, alike: Region[]): Region[] {
  const speedOf = (other: Region): number => Math.sqrt(squaredDistance(region, other)) / lengthOf(region);
  const isAhead = (other: Region): boolean =>
    !isStreak(region) ||
    speedOf(other) < 1 ||
    angleBetween(region.ellipse.angle, headingOf(region, other)) < 0.4;
  return alike
    .filter((other) => speedOf(other) > SLOWEST && speedOf(other) < FASTEST && isAhead(other))
    .sort((a, b) => speedOf(a) - speedOf(b));
}

/** Its like lies at even steps along a line: once in `first`, and in `second` at `steps` times the distance. */
function chanceOfLine(
  region: Region,
  first: Region[],
  second: Region[],
  steps: number,
  area: number,
): number {
  let least = Infinity;
  withinFlight(region, first).forEach((one, nearer) => {
    const expected = { x: region.x + steps * (one.x - region.x), y: region.y + steps * (one.y - region.y) };
    const slack = PLACE_ERROR + 0.25 * Math.sqrt(squaredDistance(region, one)) + 0.1 * lengthOf(region);
    const miss = Math.min(...second.map((other) => squaredDistance(other, expected)));
    if (miss < slack ** 2)
      least = Math.min(least, ((nearer + 1) * second.length * Math.PI * (miss + PLACE_ERROR ** 2)) / area);
  });
  return least;
}

/** It is a streak, and so is its like in the next picture, and each points at the other. */
function chanceOfStreaks(region: Region, alike: Region[]): number {
  if (!isStreak(region) || isRuled(region)) return Infinity;
  const chances = withinFlight(region, alike.filter(isStreak)).map((other) => {
    const errors = [region, other].map(({ ellipse }) =>
      angleBetween(ellipse.angle, headingOf(region, other)),
    );
    return alike.length * (Math.max(ANGLE_ERROR, ...errors) / (Math.PI / 2)) ** 2;
  });
  return Math.min(...chances);
}

/** How often dirt alone would look so much like one thing in flight. */
export function chanceOfFlight(region: Region, { before, after, size }: Surroundings): number {
  if (region.pixels.length < FEWEST_PIXELS || isThin(region)) return Infinity;
  const [previous, earlier, next, later] = [before[0], before[1], after[0], after[1]].map((others = []) =>
    others.filter((other) => isSameThing(region, other)),
  );
  const area = size.width * size.height;
  return Math.min(
    chanceOfLine(region, next, previous, -1, area),
    chanceOfLine(region, next, later, 2, area),
    chanceOfLine(region, previous, earlier, 2, area),
    chanceOfStreaks(region, next),
    chanceOfStreaks(region, previous),
  );
}
