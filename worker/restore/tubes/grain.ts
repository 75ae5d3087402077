import { grownBox } from '../../../common/geometry';
import { NULL } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { imageBytes, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { Layers } from './buffers';

/** Grain in one channel: its standard deviation, and how like its neighbour each pixel's is. */
export interface Grain {
  strength: number;
  correlation: number;
}

const RADIUS = 3;
const FEWEST_SAMPLES = 50;
const LANES = [0, 1, 2];
const COARSEST = 0.85;
/** With no other frame to tell it from texture, only fine grain is believed. */
const COARSEST_UNCONFIRMED = 0.4;
/** A difference from a warped frame has the grain of both, less what interpolation smooths away. */
const VARIANCE_OF_DIFFERENCE = 1.75;

/** Each lane's roughness over one pixel and over two, or nothing if too little of the images is known. */
function roughnessOf(heap: Heap, image: Image, other?: Image): number[][] | undefined {
  return heap.scope(() => {
    const scratch = heap.temporary(2 * imageBytes(image));
    const lags: number[][] = [];
    for (const lag of [1, 2]) {
      if (
        pictureKernels(heap).measureRoughness(image.address, other?.address ?? NULL, lag, scratch) <
        FEWEST_SAMPLES
      )
        return undefined;
      lags.push(Array.from(heap.floats(scratch, LANES.length)));
    }
    return lags;
  });
}

/** The roughness of grain of unit variance whose correlation falls like a Gaussian. */
const expectedRoughness = (correlation: number, lag: number): number =>
  6 - 8 * correlation ** (lag * lag) + 2 * correlation ** (4 * lag * lag);

/** Where the rising function `f` reaches `value`, between 0 and `high`. */
function invert(f: (x: number) => number, value: number, high: number): number {
  let x = high / 2;
  for (let step = high / 4; step > high / 500; step /= 2) x += f(x) < value ? step : -step;
  return x;
}

function grainOf(fine: number, coarse: number, coarsest: number): Grain {
  if (fine === 0) return { strength: 0, correlation: 0 };
  const correlation = invert(
    (c) => expectedRoughness(c, 2) / expectedRoughness(c, 1),
    coarse / fine,
    coarsest,
  );
  return { strength: Math.sqrt(fine / expectedRoughness(correlation, 1)), correlation };
}

/** A Gaussian filter of unit energy, whose first tap off the centre is `falloff` times the centre. */
function filterOf(falloff: number): number[] {
  const taps = Array.from({ length: 2 * RADIUS + 1 }, (_, i) => falloff ** ((i - RADIUS) ** 2));
  const norm = Math.hypot(...taps);
  return taps.map((tap) => tap / norm);
}

const correlationOf = (taps: number[]): number =>
  taps.reduce((sum, tap, i) => sum + tap * (taps[i + 1] ?? 0), 0);

const filters = new Map<number, number[]>();

/** The filter that gives noise some correlation. `invert` finds only a few hundred of those. */
function filterFor(correlation: number): number[] {
  const filter =
    filters.get(correlation) ??
    filterOf(invert((falloff) => correlationOf(filterOf(falloff)), correlation, 1));
  filters.set(correlation, filter);
  return filter;
}

/**
 * The grain of a site's ring, in each channel. It is what is rough there and also differs from `view`, a frame near
 * it, aligned: texture is only the one, and motion the other.
 */
export function measureGrain(heap: Heap, target: Image, view?: Image): Grain[] {
  // A lost frame has no ring, and takes the grain of the frame beside it.
  const spatial = roughnessOf(heap, target) ?? (view && roughnessOf(heap, view));
  if (!spatial) return [];
  const temporal = view && roughnessOf(heap, target, view);
  return LANES.map((lane) => {
    const [fine, coarse] = spatial.map((own, lag) =>
      Math.min(own[lane], (temporal?.[lag][lane] ?? Infinity) / VARIANCE_OF_DIFFERENCE),
    );
    return grainOf(fine, coarse, temporal ? COARSEST : COARSEST_UNCONFIRMED);
  });
}

/** Gives a site's estimate this grain, times `amount`. The same seed gives the same grain. */
export function addGrain(
  heap: Heap,
  { target, evidence, estimate }: Layers,
  grain: Grain[],
  amount: number,
  seed: number,
): void {
  const taps = heap.temporary(16 * (2 * RADIUS + 1));
  const lanes = heap.floats(taps, 4 * (2 * RADIUS + 1)).fill(0);
  grain.forEach(({ strength, correlation }, lane) => {
    // The filter runs twice, so each pass brings the root of the strength.
    filterFor(correlation).forEach((tap, i) => (lanes[4 * i + lane] = tap * Math.sqrt(amount * strength)));
  });
  pictureKernels(heap).addGrain(
    target.address,
    evidence,
    taps,
    seed,
    estimate.address,
    heap.temporary(imageBytes(grownBox(target, RADIUS + 1))),
  );
}
