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
const UNITS = WEIGHTS.outputs.map((_, unit) =>
  Float64Array.from(NAMES, (name) => WEIGHTS.traits[name][unit]),
);

/** A perceptron with one hidden layer, which `npm run fit -- --regions` fits. */
function classify(traits: Traits): number {
  const values = NAMES.map((name) => traits[name]);
  return UNITS.reduce((sum, weights, unit) => {
    let input = WEIGHTS.biases[unit];
    for (let i = 0; i < values.length; i++) input += weights[i] * values[i];
    return sum + WEIGHTS.outputs[unit] * Math.tanh(input);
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
