import { chanceOfFlight, FEWEST_PIXELS } from './flight';
import { priorsAmong } from './priors';
import WEIGHTS from './region-weights.json';
import type { Region } from './regions';
import { traitsOf, type Surroundings, type Traits } from './traits';

/** The most evidence that is left to a region which a test shows to be picture. */
const SPARED = -3;
/** Dirt looks as if it flies less often than this. */
const UNLIKELY = 0.005;
/** So many streaks, in two pictures running, are rain. */
const SHOWER = 6;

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

/** The log-odds that each region is damage. */
export function evidenceOf(regions: Region[], surroundings: Surroundings): number[] {
  const { before, after } = surroundings;
  const isRaining = isShower(regions) && (isShower(before[0]) || isShower(after[0]));
  const priorOf = priorsAmong([regions, ...before, ...after].flat());
  return traitsOf(regions, surroundings).map((traits, i) => {
    const region = regions[i];
    const evidence = classify(traits) + priorOf(region, traits);
    const isPicture = (): boolean =>
      (isRaining && region.colour[0] > 0) || chanceOfFlight(region, surroundings) < UNLIKELY;
    return evidence > SPARED && isPicture() ? SPARED : evidence;
  });
}
