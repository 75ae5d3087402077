import { WEIGHT_COUNT } from '../../worker/detect/network/layers';
import { addressOf } from '../../worker/kernels/simd/address';
import { mean } from '../../worker/statistics';
import type { ThreadPool } from '../../worker/threads/pool';
import type { Chance } from '../ageing/chance';
import { addGradient, reversedWeights } from './backward';
import { flip, newExamples, type Example } from './examples';
import { initialise, Optimiser } from './optimiser';
import type { CleanClip } from './scene';

const BATCH = 8;
/** Examples are made all the time. This many are kept, and each is tried about this often. */
const KEPT = 12_000;
const TRIES = 5;
const AVERAGED = 200;
const WARM_UP = 150;
const REPORT_EVERY = 500;

export interface Fitting {
  steps: number;
  rate: number;
  /** Weights to go on from. */
  start?: Uint8Array;
  /** Called now and then, and at the end. `loss` is that of examples which had never been tried. */
  save(weights: Float32Array, step: number, loss: number): void;
}

/** Of two examples, most often the one that was harder when it was last tried. */
function draw(examples: Example[], chance: Chance): Example {
  const [one, other] = [chance.oneOf(examples), chance.oneOf(examples)];
  return other.loss > one.loss && chance.is(0.7) ? other : one;
}

export async function fitNetwork(
  clips: CleanClip[],
  pool: ThreadPool,
  chance: Chance,
  { steps, rate, start, save }: Fitting,
): Promise<void> {
  const { heap } = pool;
  const [weights, gradient] = [0, 1].map(() => heap.floats(heap.allocate(4 * WEIGHT_COUNT), WEIGHT_COUNT));
  if (start) heap.bytes(addressOf(weights), weights.byteLength).set(start);
  else initialise(weights, chance);
  const optimiser = new Optimiser(heap, weights);
  // Polyak's average is steadier than the latest weights.
  const averaged = weights.slice();
  const [examples, fresh]: [Example[], number[]] = [[], []];

  for (let step = 1, made = 0; step <= steps; step++) {
    while (made < KEPT / 8 + (step * BATCH) / TRIES) {
      for (const example of await newExamples(clips, pool, chance)) examples[made++ % KEPT] = example;
    }
    gradient.fill(0);
    heap.scope(() => {
      const reversed = reversedWeights(heap, weights);
      for (let i = 0; i < BATCH; i++) {
        const example = draw(examples, chance);
        flip(example, chance.is(0.5));
        const loss = addGradient(heap, addressOf(weights), reversed, example, addressOf(gradient));
        if (example.loss === Infinity) fresh.push(loss);
        example.loss = loss;
      }
    });
    optimiser.step(gradient, rate * Math.min(step / WARM_UP, 1, (1.5 * (steps - step)) / steps + 0.01));
    for (let i = 0; i < WEIGHT_COUNT; i++)
      averaged[i] += (weights[i] - averaged[i]) / Math.min(step, AVERAGED);
    if (step % REPORT_EVERY === 0 || step === steps) save(averaged, step, mean(fresh.splice(0)));
  }
}
