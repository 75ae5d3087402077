import type { Place, Size } from '../../common/geometry';
import { featuresOf } from '../../worker/detect/features';
import { FEATURES, SPIKE_FEATURE } from '../../worker/detect/network/layers';
import { comparisonAt } from '../../worker/detect/references';
import type { ThreadPool } from '../../worker/threads/pool';
import type { Chance } from '../ageing/chance';
import { blur, createRaster, type Raster } from '../ageing/raster';
import type { Material } from './scene';
import { onNewScene, SEEN, UNSEEN, type Trial } from './trial';

/** A picture's features, with what the network should say of each pixel. */
export interface Example extends Size {
  features: Int8Array;
  /** Above 0, the cost of missing the pixel; below, that of flagging it. The unit is 16. */
  costs: Int8Array;
  scratches: Int8Array;
}

/** The ends of shots are rarer in a film than here, so only this share of them is kept. */
const ENDS_KEPT = 0.45;

/** The share of each pixel's surroundings that is damaged, on a grid eight times coarser. */
function coverageOf({ width, height, values }: Raster): Raster {
  const coverage = createRaster({ width: width / 8, height: height / 8 }, 1);
  values.forEach((damage, at) => {
    if (damage > SEEN) coverage.values[((at / width) >> 3) * coverage.width + ((at % width) >> 3)] += 1 / 64;
  });
  return blur(coverage, 1.7);
}

/**
 * Both kinds of mistake cost more the more they would show. Beside damage, a pixel hardly matters; and within a wide
 * stain it counts for less, or stains would leave the network no time for specks.
 */
function costOf(damage: number, coverage: number, spike: number): number {
  const share = 1 / (1 + 4 * coverage ** 2);
  if (damage > SEEN)
    return share * Math.min(7, 1.4 * Math.sqrt(1 + damage / 6) * Math.min(1, 0.2 + (damage - SEEN) / 5));
  return damage > UNSEEN ? -0.25 : -share * (1 + Math.abs(spike) / 24);
}

function exampleOf(features: Int8Array, { damage, isScratch }: Trial): Example {
  const { width, height, values } = damage;
  const coverage = coverageOf(damage);
  const [costs, scratches] = [new Int8Array(values.length), new Int8Array(values.length)];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const covered = coverage.values[(y >> 3) * coverage.width + (x >> 3)];
      costs[at] = Math.round(16 * costOf(values[at], covered, features[FEATURES * at + SPIKE_FEATURE]));
      scratches[at] = Number(isScratch(x, y));
    }
  }
  return { width, height, features, costs, scratches };
}

/** Fills `crop` from a corner of an example, perhaps upside down. No feature has a direction. */
export function cut(example: Example, corner: Place, isUpsideDown: boolean, crop: Example): void {
  for (const name of ['features', 'costs', 'scratches'] as const) {
    const depth = crop[name].length / (crop.width * crop.height);
    for (let y = 0; y < crop.height; y++) {
      const from = depth * ((corner.y + (isUpsideDown ? crop.height - 1 - y : y)) * example.width + corner.x);
      crop[name].set(example[name].subarray(from, from + depth * crop.width), depth * y * crop.width);
    }
  }
}

export const blankExample = ({ width, height }: Size): Example => ({
  width,
  height,
  features: new Int8Array(FEATURES * width * height),
  costs: new Int8Array(width * height),
  scratches: new Int8Array(width * height),
});

/** The pictures of a new scene, taken through the search's own motion and features. */
export function newExamples(material: Material, pool: ThreadPool, chance: Chance): Promise<Example[]> {
  const { heap } = pool;
  return onNewScene(material, pool, chance, async (trial) => {
    const comparison = await comparisonAt(trial.sequence, trial.motion, trial.index);
    if (!comparison) return [];
    if (comparison.before.length * comparison.after.length === 0 && !chance.is(ENDS_KEPT)) return [];
    const bytes = heap.scope(() =>
      heap.bytes(featuresOf(heap, comparison).features, FEATURES * trial.damage.values.length).slice(),
    );
    return [exampleOf(new Int8Array(bytes.buffer), trial)];
  });
}
