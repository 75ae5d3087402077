import { grownBox } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { imageBytes, pixelsOf, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { Layers } from './workbench';

/** Grain in one channel: its standard deviation, and how like its neighbour each pixel's is. */
export interface Grain {
  strength: number;
  correlation: number;
}

const RADIUS = 3;
const SAMPLES = 500;
const FEWEST_SAMPLES = 50;
const LANES = [0, 1, 2];
const COARSEST = 0.85;
/** A difference from a warped frame has the grain of both, less what interpolation smooths away. */
const VARIANCE_OF_DIFFERENCE = 1.75;
/** The mean of the smaller 80 % of |x|, for a standard normal x. The rest is left out as edges. */
const TRIMMED_MEAN = 0.5586;

/** Known pixels, spread over the image, with known pixels two either way along `step`. As offsets, with their steps. */
function placesIn(images: Float32Array[], { width, height }: Image): [number, number][] {
  const places: [number, number][] = [];
  const isKnown = (pixel: number): boolean => images.every((pixels) => pixels[4 * pixel + 3] > 0.9);
  const count = width * height;
  for (let i = 0; i < Math.min(count, 4 * SAMPLES) && places.length < SAMPLES; i++) {
    const pixel = Math.floor(((i * 0.618034) % 1) * count);
    const [place, length, step] =
      i % 2 ? [pixel % width, width, 1] : [Math.floor(pixel / width), height, width];
    if (place < 2 || place >= length - 2) continue;
    if ([-2, -1, 0, 1, 2].every((lag) => isKnown(pixel + lag * step))) places.push([4 * pixel, 4 * step]);
  }
  return places;
}

/** The variance of second differences over `lag` pixels. Shading and flicker add nothing to it. */
function roughness(valueAt: (at: number) => number, places: [number, number][], lag: number): number {
  const sizes = new Float32Array(places.length);
  places.forEach(
    ([at, step], i) =>
      (sizes[i] = Math.abs(valueAt(at - lag * step) - 2 * valueAt(at) + valueAt(at + lag * step))),
  );
  const kept = sizes.sort().subarray(0, Math.ceil(0.8 * sizes.length));
  return (kept.reduce((sum, size) => sum + size, 0) / Math.max(1, kept.length) / TRIMMED_MEAN) ** 2;
}

/** What `roughness` gives for grain of unit variance whose correlation falls like a Gaussian. */
const expectedRoughness = (correlation: number, lag: number): number =>
  6 - 8 * correlation ** (lag * lag) + 2 * correlation ** (4 * lag * lag);

/** Where the rising function `f` reaches `value`, between 0 and `high`. */
function invert(f: (x: number) => number, value: number, high: number): number {
  let x = high / 2;
  for (let step = high / 4; step > high / 500; step /= 2) x += f(x) < value ? step : -step;
  return x;
}

/** Grain is what is rough in the ring and also differs from the next frame: texture is only the one, and motion the other. */
function measure(
  own: Float32Array,
  other: Float32Array | undefined,
  places: [number, number][],
  lane: number,
): Grain {
  const [fine, coarse] = [1, 2].map((lag) => {
    const spatial = roughness((at) => own[at + lane], places, lag);
    return other
      ? Math.min(
          spatial,
          roughness((at) => own[at + lane] - other[at + lane], places, lag) / VARIANCE_OF_DIFFERENCE,
        )
      : spatial;
  });
  if (fine === 0) return { strength: 0, correlation: 0 };
  // With no other frame to tell it from texture, only fine grain is believed.
  const correlation = invert(
    (c) => expectedRoughness(c, 2) / expectedRoughness(c, 1),
    coarse / fine,
    other ? COARSEST : 0.4,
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

/** The grain of a site's ring, in each channel. `view` is a frame near it, aligned, if there is one. */
export function measureGrain(heap: Heap, target: Image, view?: Image): Grain[] {
  const [own, other] = [pixelsOf(heap, target), view && pixelsOf(heap, view)];
  const shared = other ? placesIn([own, other], target) : [];
  if (shared.length >= FEWEST_SAMPLES) return LANES.map((lane) => measure(own, other, shared, lane));
  // A lost frame has no ring, and takes the grain of the frame beside it.
  const ring = other && placesIn([own], target).length < FEWEST_SAMPLES ? other : own;
  const places = placesIn([ring], target);
  return LANES.map((lane) => measure(ring, undefined, places, lane));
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
    const filter = filterOf(invert((falloff) => correlationOf(filterOf(falloff)), correlation, 1));
    // The filter runs twice, so each pass brings the root of the strength.
    filter.forEach((tap, i) => (lanes[4 * i + lane] = tap * Math.sqrt(amount * strength)));
  });
  pictureKernels(heap).addGrain(
    target.address,
    evidence,
    taps,
    seed,
    estimate.address,
    heap.temporary(imageBytes(grownBox(target, RADIUS))),
  );
}
