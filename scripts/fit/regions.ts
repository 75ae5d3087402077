import { clamp } from '../../common/numbers';
import { traitsOf, type Traits } from '../../worker/detect/false-alarms';
import { regionsAround } from '../../worker/detect/marks';
import type { ThreadPool } from '../../worker/threads/pool';
import type { Chance } from '../ageing/chance';
import type { CleanClip } from './scene';
import { onNewScene, SEEN, type Trial } from './trial';

/** What each sound pixel that is flagged costs, in levels of damage that is left. Erasing a hand is worse than leaving a speck. */
const HARM = 60;
const COSTLIEST = 6;
const RIDGE = 0.3;
const STEPS = 4000;

interface Sample {
  traits: Traits;
  /** Above 0, what missing the region costs; below, what flagging it does. */
  cost: number;
}

async function samplesOf({ sequence, motion, index, damage }: Trial): Promise<Sample[]> {
  const { regions, ...surroundings } = await regionsAround(sequence, motion, index);
  const passing = regions.filter(({ scratch }) => scratch <= 0);
  return traitsOf(passing, surroundings).map((traits, i) => {
    const { pixels } = passing[i];
    const isDamage = pixels.filter((pixel) => damage.values[pixel] > SEEN).length > pixels.length / 8;
    const error = isDamage
      ? pixels.reduce((sum, pixel) => sum + damage.values[pixel], 0)
      : HARM * pixels.length;
    // No stain outweighs the specks of a whole scene.
    return {
      traits,
      cost: (isDamage ? 1 : -1) * Math.min(isDamage ? COSTLIEST : Infinity, error / 1000) ** 0.8,
    };
  });
}

/** Weighted logistic regression, by one Newton step on each weight in turn. */
function regress(samples: Sample[]): Traits {
  const names = Object.keys(samples[0].traits) as (keyof Traits)[];
  const weights = Object.fromEntries(names.map((name) => [name, 0])) as Traits;
  const odds = new Float64Array(samples.length);
  for (let step = 0; step < STEPS; step++) {
    const name = names[step % names.length];
    let [slope, curvature] = [RIDGE * weights[name], RIDGE];
    samples.forEach(({ traits, cost }, i) => {
      const error = 1 / (1 + Math.exp(odds[i] * Math.sign(cost)));
      slope -= cost * error * traits[name];
      curvature += Math.abs(cost) * error * (1 - error) * traits[name] ** 2;
    });
    const change = clamp(-slope / curvature, -0.3, 0.3);
    weights[name] += change;
    samples.forEach(({ traits }, i) => (odds[i] += change * traits[name]));
  }
  for (const name of names) weights[name] = Number(weights[name].toFixed(2));
  return weights;
}

/** Fits the weights of the regions' traits, on what the built network finds. */
export async function fitRegions(
  clips: CleanClip[],
  pool: ThreadPool,
  chance: Chance,
  scenes: number,
): Promise<Traits> {
  const samples: Sample[] = [];
  for (let scene = 0; scene < scenes; scene++)
    samples.push(...(await onNewScene(clips, pool, chance, samplesOf)));
  return regress(samples);
}
