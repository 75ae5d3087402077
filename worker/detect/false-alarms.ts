import { clamp } from '../../common/numbers';
import WEIGHTS from './region-weights.json';
import type { Region } from './regions';
import { lengthOf, squaredDistance, traitsOf, unlikeness, type Surroundings, type Traits } from './traits';

/** The most evidence that is left to a region in flight. */
const FLYING = -3;
/** Smaller regions line up by chance, and do little harm. */
const FEWEST_PIXELS = 30;
/** So many streaks, in two pictures running, are rain. */
const SHOWER = 6;
/** Log-odds for video, and for a lone region of up to so many pixels where motion has less doubt than this. */
const [VIDEO, MOTE, MOTE_PIXELS, SURE_MOTION] = [-0.6, 1.3, 45, 0.2];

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

/** Whether a picture's regions are many, and most of them bright streaks that fall. */
function isShower(regions: Region[] = []): boolean {
  const clear = regions.filter(({ peak, pixels }) => peak > 0 && pixels.length >= FEWEST_PIXELS);
  return clear.filter(isFalling).length >= Math.max(SHOWER, 0.75 * clear.length);
}

const isFalling = ({ box, colour }: Region): boolean => colour[0] > 0 && box.height >= 1.2 * box.width;

const NAMES = Object.keys(WEIGHTS.traits) as (keyof Traits)[];

/** A perceptron with one hidden layer, which `npm run fit -- --regions` fits. */
function classify(traits: Traits): number {
  return WEIGHTS.outputs.reduce((sum, output, unit) => {
    let input = WEIGHTS.biases[unit];
    for (const name of NAMES) input += WEIGHTS.traits[name][unit] * traits[name];
    return sum + output * Math.tanh(input);
  }, WEIGHTS.bias);
}

/** Real film has far more motes than the scenes that were fitted to, and real video has more lines that twitter. */
function priorOf({ pixels, doubt, attachment }: Region, { scan }: Surroundings): number {
  if (scan === 'video fields') return VIDEO;
  return doubt < SURE_MOTION && attachment === 0 ? MOTE * clamp(2 - pixels.length / MOTE_PIXELS, 0, 1) : 0;
}

/** The log-odds that each region is damage. */
export function evidenceOf(regions: Region[], surroundings: Surroundings): number[] {
  const isRaining =
    isShower(regions) && (isShower(surroundings.before[0]) || isShower(surroundings.after[0]));
  return traitsOf(regions, surroundings).map((traits, i) => {
    const evidence = classify(traits) + priorOf(regions[i], surroundings);
    const isFlying = (): boolean =>
      (isRaining && regions[i].colour[0] > 0) || isInFlight(regions[i], surroundings);
    return evidence > FLYING && isFlying() ? FLYING : evidence;
  });
}
