import type { Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { featuresOf } from '../../worker/detect/features';
import { FEATURES, SPIKE_FEATURE } from '../../worker/detect/network/layers';
import { comparisonAt } from '../../worker/detect/references';
import type { ThreadPool } from '../../worker/threads/pool';
import type { Chance } from '../ageing/chance';
import { blur, createRaster, type Raster } from '../ageing/raster';
import type { CleanClip } from './scene';
import { onNewScene, SEEN, UNSEEN, type Trial } from './trial';

export const CROP: Size = { width: 96, height: 96 };
const CROPS_A_PICTURE = 12;

/** A crop of a picture's features, with what the network should say of each pixel. */
export interface Example {
  features: Int8Array;
  /** Above 0, the cost of missing the pixel; below, that of flagging it. The unit is 16. */
  costs: Int8Array;
  scratches: Int8Array;
  /** When it was last tried. */
  loss: number;
}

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
  const share = 1 / (1 + 6 * coverage ** 2);
  if (damage > SEEN)
    return share * Math.min(7, 1.4 * Math.sqrt(1 + damage / 6) * Math.min(1, 0.2 + (damage - SEEN) / 5));
  return damage > UNSEEN ? -0.25 : -share * (1 + Math.abs(spike) / 32);
}

function cropOfPicture(
  features: Int8Array,
  [damage, coverage]: Raster[],
  isScratch: Trial['isScratch'],
  chance: Chance,
): Example {
  const [left, top] = [damage.width - CROP.width, damage.height - CROP.height].map((room) =>
    clamp(chance.below(room + 41) - 20, 0, room),
  );
  const pixels = CROP.width * CROP.height;
  const example = {
    features: new Int8Array(FEATURES * pixels),
    costs: new Int8Array(pixels),
    scratches: new Int8Array(pixels),
    loss: Infinity,
  };
  for (let y = top, to = 0; y < top + CROP.height; y++) {
    const first = y * damage.width + left;
    example.features.set(features.subarray(FEATURES * first, FEATURES * (first + CROP.width)), FEATURES * to);
    for (let x = 0; x < CROP.width; x++, to++) {
      example.costs[to] = Math.round(
        16 *
          costOf(
            damage.values[first + x],
            coverage.values[(y >> 3) * coverage.width + ((left + x) >> 3)],
            features[FEATURES * (first + x) + SPIKE_FEATURE],
          ),
      );
      example.scratches[to] = Number(isScratch(left + x, y));
    }
  }
  return example;
}

/** Mirrors an example in place, across or down. No feature has a direction. */
export function flip({ features, costs, scratches }: Example, isAcross: boolean): void {
  const { width, height } = CROP;
  for (const values of [new Int32Array(features.buffer), costs, scratches]) {
    const depth = values.length / (width * height);
    for (let y = 0; y < (isAcross ? height : height / 2); y++) {
      for (let x = 0; x < (isAcross ? width / 2 : width); x++) {
        let other = depth * (isAcross ? y * width + width - 1 - x : (height - 1 - y) * width + x);
        for (let at = depth * (y * width + x), end = at + depth; at < end; at++, other++) {
          const value = values[at];
          values[at] = values[other];
          values[other] = value;
        }
      }
    }
  }
}

/** Crops of a new scene, taken through the search's own motion and features. */
export function newExamples(clips: CleanClip[], pool: ThreadPool, chance: Chance): Promise<Example[]> {
  const { heap } = pool;
  return onNewScene(clips, pool, chance, async ({ sequence, motion, index, damage, isScratch }) => {
    const comparison = await comparisonAt(sequence, motion, index);
    if (!comparison) return [];
    const bytes = heap.scope(() =>
      heap.bytes(featuresOf(heap, comparison), FEATURES * damage.values.length).slice(),
    );
    const [features, coverage] = [new Int8Array(bytes.buffer), coverageOf(damage)];
    // The ends of shots are rarer in a film than here.
    const isEnd = comparison.before.length * comparison.after.length === 0;
    const length = Math.ceil(CROPS_A_PICTURE / (isEnd ? 1.5 : 1) / Math.sqrt(sequence.fields));
    return Array.from({ length }, () => cropOfPicture(features, [damage, coverage], isScratch, chance));
  });
}
