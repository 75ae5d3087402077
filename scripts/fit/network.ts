import type { Place, Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { WEIGHT_COUNT } from '../../worker/detect/network/layers';
import { addressOf } from '../../worker/kernels/simd/address';
import { mean } from '../../worker/statistics';
import type { ThreadPool } from '../../worker/threads/pool';
import type { Chance } from '../ageing/chance';
import { addGradient, reversedWeights } from './backward';
import { blankExample, cut, newExamples, type Example } from './examples';
import { initialise, Optimiser } from './optimiser';
import type { Rounding } from './rounding';
import type { Material } from './scene';

const BATCH = 6;
const CROP: Size = { width: 128, height: 128 };
/** Examples are made all the time. So many pixels of them are kept, and each is tried about this often. */
const KEPT = 250e6;
const TRIES = 10;
/** The share of a run that its weights are averaged over. */
const AVERAGED = 0.25;
const WARM_UP = 150;
const REPORT_EVERY = 2000;

export interface Fitting {
  steps: number;
  rate: number;
  /** Weights to go on from. */
  start?: Float32Array;
  rounding?: Rounding;
  /** Called now and then, and at the end. `loss` is that of examples which had never been tried. */
  save(weights: Float32Array, step: number, loss: number): void;
}

/** A part of an example that crops are taken around, and its loss when it was last tried. */
interface Zone extends Place {
  example: Example;
  loss: number;
}

function zonesOf(example: Example): Zone[] {
  const [columns, rows] = [Math.ceil(example.width / CROP.width), Math.ceil(example.height / CROP.height)];
  return Array.from({ length: columns * rows }, (_, i) => ({
    example,
    x: ((i % columns) * (example.width - CROP.width)) / Math.max(1, columns - 1),
    y: (Math.floor(i / columns) * (example.height - CROP.height)) / Math.max(1, rows - 1),
    loss: Infinity,
  }));
}

/** Fills `crop` from one of two zones, most often the one that was harder. */
function draw(zones: Zone[], crop: Example, chance: Chance): Zone {
  const [one, other] = [chance.oneOf(zones), chance.oneOf(zones)];
  const zone = other.loss > one.loss && chance.is(0.85) ? other : one;
  const near = (place: number, room: number): number =>
    clamp(Math.round(place + chance.between(-48, 48)), 0, room);
  const { example, x, y } = zone;
  const corner = { x: near(x, example.width - CROP.width), y: near(y, example.height - CROP.height) };
  cut(example, corner, chance.is(0.5), crop);
  return zone;
}

export async function fitNetwork(
  material: Material,
  pool: ThreadPool,
  chance: Chance,
  { steps, rate, start, rounding, save }: Fitting,
): Promise<void> {
  const { heap } = pool;
  const [weights, gradient] = [0, 1].map(() => heap.floats(heap.allocate(4 * WEIGHT_COUNT), WEIGHT_COUNT));
  if (start) weights.set(start);
  else initialise(weights, chance);
  const optimiser = new Optimiser(heap, weights);
  // Polyak's average is steadier than the latest weights.
  const averaged = weights.slice();
  const [zones, fresh, crop]: [Zone[], number[], Example] = [[], [], blankExample(CROP)];
  const kept = Math.floor(KEPT / (CROP.width * CROP.height));

  for (let step = 1, made = 0; step <= steps; step++) {
    // New examples come faster at first, until there are enough to choose from.
    while (made < kept / 30 + Math.min(kept / 3, step) + (step * BATCH) / TRIES) {
      for (const zone of (await newExamples(material, pool, chance)).flatMap(zonesOf))
        zones[made++ % kept] = zone;
    }
    gradient.fill(0);
    heap.scope(() => {
      const reversed = reversedWeights(heap, weights);
      for (let i = 0; i < BATCH; i++) {
        const zone = draw(zones, crop, chance);
        const loss = addGradient(heap, addressOf(weights), reversed, crop, addressOf(gradient), rounding);
        if (zone.loss === Infinity) fresh.push(loss);
        zone.loss = loss;
      }
    });
    optimiser.step(gradient, rate * Math.min(step / WARM_UP, 1, (1.5 * (steps - step)) / steps + 0.01));
    for (let i = 0; i < WEIGHT_COUNT; i++)
      averaged[i] += (weights[i] - averaged[i]) / Math.min(step, Math.ceil(AVERAGED * steps));
    if (step % REPORT_EVERY === 0 && step < steps) save(averaged, step, mean(fresh.splice(0)));
  }
  save(averaged, steps, mean(fresh));
}
