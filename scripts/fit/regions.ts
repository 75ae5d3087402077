import type REGION_WEIGHTS from '../../worker/detect/region-weights.json';
import { regionsAround } from '../../worker/detect/marks';
import type { Region } from '../../worker/detect/regions';
import { traitsOf, type Surroundings, type Traits } from '../../worker/detect/traits';
import { lerp } from '../../worker/sample/noise';
import type { ThreadPool } from '../../worker/threads/pool';
import type { Chance } from '../ageing/chance';
import type { Material } from './scene';
import { onNewScene, SEEN, type Trial } from './trial';

/** Erasing a hand is worse than leaving a speck: a level of harm costs as much as this many of damage. */
const HARM = 2;
/** No one region outweighs the specks of many scenes. */
const [COSTLIEST_MISS, COSTLIEST_ALARM] = [60_000, 8000];
const UNITS = 12;
const [STEPS, BATCH, RATE, DECAY] = [12_000, 128, 0.01, 0.02];

export interface Sample {
  traits: Traits;
  /** Above 0, what missing the region costs; below, what flagging it does. */
  cost: number;
}

/** `levelsOf` gives the damage at each of a region's pixels. */
export function samplesAmong(
  regions: Region[],
  surroundings: Surroundings,
  levelsOf: (region: Region) => Float32Array,
): Sample[] {
  const passing = regions.filter(({ scratch }) => scratch <= 0);
  return traitsOf(passing, surroundings).map((traits, i) => {
    const [levels, { spike }] = [levelsOf(passing[i]), passing[i]];
    const isDamage = levels.filter((level) => level > SEEN).length > levels.length / 8;
    // A spike of 1 is about 64 levels, in the core, which is a third or so of a region.
    const error = isDamage
      ? levels.reduce((sum, level) => sum + level, 0)
      : levels.length * (1 + 22 * spike ** 2);
    return {
      traits,
      cost:
        (isDamage ? 1 : -HARM) * (Math.min(isDamage ? COSTLIEST_MISS : COSTLIEST_ALARM, error) / 1000) ** 0.7,
    };
  });
}

async function samplesOf({ sequence, motion, index, damage }: Trial): Promise<Sample[]> {
  const { regions, ...surroundings } = await regionsAround(sequence, motion, index);
  return samplesAmong(regions, surroundings, ({ pixels }) =>
    Float32Array.from(pixels, (pixel) => damage.values[pixel]),
  );
}

/** Adds the gradient of one sample's cross-entropy. Each unit has a row of `inputs.length` weights, and then its output's. */
function addGradient(weights: Float64Array, inputs: number[], cost: number, gradient: Float64Array): void {
  const row = inputs.length + 1;
  const hidden = new Float64Array(UNITS);
  let odds = weights[UNITS * row];
  for (let unit = 0; unit < UNITS; unit++) {
    for (let i = 0; i < inputs.length; i++) hidden[unit] += weights[unit * row + i] * inputs[i];
    hidden[unit] = Math.tanh(hidden[unit]);
    odds += weights[unit * row + inputs.length] * hidden[unit];
  }
  const slope = -cost / (1 + Math.exp(odds * Math.sign(cost)));
  gradient[UNITS * row] += slope;
  for (let unit = 0; unit < UNITS; unit++) {
    const inner = slope * weights[unit * row + inputs.length] * (1 - hidden[unit] ** 2);
    for (let i = 0; i < inputs.length; i++) gradient[unit * row + i] += inner * inputs[i];
    gradient[unit * row + inputs.length] += slope * hidden[unit];
  }
}

/** Fits the perceptron by AdamW. */
export function fitClassifier(samples: Sample[], chance: Chance): typeof REGION_WEIGHTS {
  const names = Object.keys(samples[0].traits);
  const rows = samples.map(({ traits, cost }) => ({ inputs: [...Object.values(traits), 1], cost }));
  const row = names.length + 2;
  const weights = Float64Array.from({ length: UNITS * row + 1 }, () => chance.normal(0.15));
  const [gradient, momentum, variance] = [0, 1, 2].map(() => new Float64Array(weights.length));
  for (let step = 0; step < STEPS; step++) {
    gradient.fill(0);
    for (let i = 0; i < BATCH; i++) {
      const { inputs, cost } = chance.oneOf(rows);
      addGradient(weights, inputs, cost, gradient);
    }
    const rate = RATE * (1 - step / STEPS);
    gradient.forEach((slope, i) => {
      momentum[i] = lerp(slope, momentum[i], 0.9);
      variance[i] = lerp(slope ** 2, variance[i], 0.99);
      weights[i] -= rate * (momentum[i] / Math.sqrt(variance[i] + 1e-12) + DECAY * weights[i]);
    });
  }
  const rounded = Array.from(weights, (weight) => Number(weight.toFixed(3)));
  const column = (i: number): number[] => Array.from({ length: UNITS }, (_, unit) => rounded[unit * row + i]);
  return {
    traits: Object.fromEntries(names.map((name, i) => [name, column(i)])) as Record<keyof Traits, number[]>,
    biases: column(row - 2),
    outputs: column(row - 1),
    bias: rounded[UNITS * row],
  };
}

/** Fits the regions' classifier, on what the built network finds. */
export async function fitRegions(
  material: Material,
  pool: ThreadPool,
  chance: Chance,
  scenes: number,
): Promise<typeof REGION_WEIGHTS> {
  const samples: Sample[] = [];
  for (let scene = 0; scene < scenes; scene++)
    samples.push(...(await onNewScene(material, pool, chance, samplesOf)));
  return fitClassifier(samples, chance);
}
