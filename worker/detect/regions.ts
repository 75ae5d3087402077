import type { Box, Place, Size } from '../../common/geometry';
import type { Runs } from '../../common/masks/runs';
import { SpanCollector } from '../../common/masks/spans';
import { defineTask } from '../threads/task';
import { pictureArea } from './area';
import { featuresOf, searchLevel, searchSize, type Comparison } from './features';
import { forward, outputIndex, outputsOf } from './network/forward';
import {
  COLOUR_FEATURES,
  FEATURE_UNIT,
  FEATURES,
  LAYERS,
  paddedSize,
  SPIKE_FEATURE,
  WIDE_SPIKE_FEATURE,
} from './network/layers';
import type { FeatureMap } from './network/maps';
import { fittedWeights } from './network/weights';
import { noveltyOf } from './novelty';

/** Pixels of the search's level that hang together, as the network sees them. Its place is the middle of its box. */
export interface Region extends Place {
  /** Those that are likely enough to be repaired, as indices in reading order. */
  pixels: Int32Array;
  box: Box;
  /** The network's log-odds of damage over those pixels, and their mean log-odds of a scratch. */
  peak: number;
  mean: number;
  scratch: number;
  /** Its mean luma, blue and red, in the features' units. */
  colour: number[];
  /** Its mean wide spike, which is 1 at about a quarter of white. */
  spike: number;
  /** The root mean square of its spike feature. Grain alone gives about 5. */
  unrest: number;
  /** It touches the picture's edge, where things come in. */
  isCropped: boolean;
  /** See `noveltyOf`. */
  novelty: number;
}

/** The network's answer for a picture. */
interface Scores {
  /** The part of the picture that is searched. */
  area: Box;
  width: number;
  output: FeatureMap;
  values: Float32Array;
  featureAt(x: number, y: number, feature: number): number;
}

/** Pixels above the first hang together, so that a swarm of motes is one region. Those above the second are repaired. */
const JOINED = -2;
const DAMAGED = -0.3;
/** A doubtful region keeps the pixels that come this near to its best. */
const NEAR_PEAK = 1;
/** Around a mark this sure, the log-odds fall off slowly, and would give it too wide a margin. */
const GLARING = 7;
/** The network cannot see that a mark runs from edge to edge. That adds so much to the log-odds of a scratch. */
const SPANNING = 2;

/** A region of this many pixels takes in each spike this strong that it touches, with at least these log-odds. */
const WIDE = 1500;
const STRONG_SPIKE = 42;
const TAKEN_IN = 2;
/** Any other takes in only what is half of white beyond all that is near it in the references. */
const GLARING_SPIKE = 85;

/** Adds to `places`, pairs of x and y, all the pixels that `joins` leads to, even by a corner. They are marked in `seen`. */
function flood(
  { area, width }: Scores,
  seen: Uint8Array,
  places: number[],
  joins: (x: number, y: number) => boolean,
): void {
  for (let i = 0; i < places.length; i += 2) {
    const right = Math.min(area.x + area.width - 1, places[i] + 1);
    const bottom = Math.min(area.y + area.height - 1, places[i + 1] + 1);
    for (let y = Math.max(area.y, places[i + 1] - 1); y <= bottom; y++) {
      for (let x = Math.max(area.x, places[i] - 1); x <= right; x++) {
        if (seen[y * width + x] || !joins(x, y)) continue;
        seen[y * width + x] = 1;
        places.push(x, y);
      }
    }
  }
}

/** The middle of a wide stain is farther from its edge than the network sees, so it is taken in from there. */
function placesFrom(scores: Scores, seen: Uint8Array, seed: Place): number[] {
  const { width, output, values, featureAt } = scores;
  const isLikely = (x: number, y: number): boolean => values[outputIndex(output, x, y)] > JOINED;
  const places = [seed.x, seed.y];
  seen[seed.y * width + seed.x] = 1;
  flood(scores, seen, places, isLikely);
  const isWide = places.length >= 2 * WIDE;
  const isSpike = (x: number, y: number): boolean =>
    isWide
      ? Math.abs(featureAt(x, y, SPIKE_FEATURE)) > STRONG_SPIKE
      : Math.abs(featureAt(x, y, WIDE_SPIKE_FEATURE)) > GLARING_SPIKE;
  flood(scores, seen, places, (x, y) => isLikely(x, y) || isSpike(x, y));
  for (let i = 0; i < places.length; i += 2) {
    const at = outputIndex(output, places[i], places[i + 1]);
    if (isSpike(places[i], places[i + 1])) values[at] = Math.max(values[at], TAKEN_IN);
  }
  return places;
}

function regionOf(
  { area, width, output, values, featureAt }: Scores,
  places: number[],
): Omit<Region, 'novelty'> {
  let peak = JOINED;
  for (let i = 0; i < places.length; i += 2)
    peak = Math.max(peak, values[outputIndex(output, places[i], places[i + 1])]);
  const floor = Math.min(DAMAGED, peak - NEAR_PEAK) + (peak > GLARING ? 0.4 : 0);
  const pixels: number[] = [];
  const colour = [0, 0, 0];
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  let [sum, scratch, weights, spike] = [0, 0, 0, 0];
  for (let i = 0; i < places.length; i += 2) {
    const x = places[i];
    const y = places[i + 1];
    const at = outputIndex(output, x, y);
    if (values[at] <= floor) continue;
    pixels.push(y * width + x);
    sum += values[at];
    scratch += values[at + 1];
    // The colour is that of the core, and not of the margin.
    const weight = 1 + featureAt(x, y, SPIKE_FEATURE) ** 2;
    for (let lane = 0; lane < 3; lane++) colour[lane] += weight * featureAt(x, y, COLOUR_FEATURES[lane]);
    spike += weight * Math.abs(featureAt(x, y, WIDE_SPIKE_FEATURE));
    weights += weight;
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + 1);
    bottom = Math.max(bottom, y + 1);
  }
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    box: { x: left, y: top, width: right - left, height: bottom - top },
    pixels: Int32Array.from(pixels).sort(),
    isCropped:
      left === area.x || top === area.y || right === area.x + area.width || bottom === area.y + area.height,
    spike: spike / weights / FEATURE_UNIT,
    unrest: Math.sqrt(weights / pixels.length),
    peak,
    mean: sum / pixels.length,
    scratch:
      scratch / pixels.length +
      (right - left > 0.9 * area.width || bottom - top > 0.9 * area.height ? SPANNING : 0),
    colour: colour.map((value) => value / weights),
  };
}

/** Thresholding with hysteresis. */
function regionsOf(scores: Scores): Omit<Region, 'novelty'>[] {
  const { area, width, output, values } = scores;
  const seen = new Uint8Array(width * (area.y + area.height));
  const regions: Omit<Region, 'novelty'>[] = [];
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x; x < area.x + area.width; x++) {
      if (values[outputIndex(output, x, y)] > JOINED && !seen[y * width + x])
        regions.push(regionOf(scores, placesFrom(scores, seen, { x, y })));
    }
  }
  return regions.filter(({ peak, pixels }) => peak > JOINED + NEAR_PEAK / 2 && pixels.length > 2);
}

export const findRegions = defineTask('detect.regions', (heap, comparison: Comparison): Region[] => {
  const size = searchSize(comparison.size);
  const padded = paddedSize(size);
  const features = featuresOf(heap, comparison);
  const { buffer, byteOffset, length } = heap.bytes(features, FEATURES * padded.width * padded.height);
  const bytes = new Int8Array(buffer, byteOffset, length);
  const { output } = forward(heap, fittedWeights(heap), features, padded)[LAYERS.length - 1];
  const regions = regionsOf({
    area: pictureArea(comparison, size),
    width: size.width,
    output,
    values: outputsOf(heap, output),
    featureAt: (x, y, feature) => bytes[FEATURES * (y * padded.width + x) + feature],
  });
  return regions.map((region) => ({ ...region, novelty: noveltyOf(heap, comparison, region) }));
});

/** The scratch that `findRegions` takes, for each pixel of the search's level. */
export const SCRATCH_BYTES_A_PIXEL = 330;

/** A region in the picture's own pixels. */
export function runsOfRegion({ pixels }: Region, size: Size): Runs {
  const [scale, { width }] = [2 ** searchLevel(size), searchSize(size)];
  const collector = new SpanCollector(size);
  for (let start = 0, end = 1; start < pixels.length; start = end++) {
    while (pixels[end] === pixels[end - 1] + 1 && pixels[end] % width > 0) end++;
    const [x, y] = [scale * (pixels[start] % width), scale * Math.floor(pixels[start] / width)];
    for (let row = y; row < y + scale; row++) collector.add(row, x, x + scale * (end - start));
  }
  return collector.runs();
}

/** Tape loses stretches of lines, and whole blocks. */
export function isRuled({ box, pixels }: Region): boolean {
  return (
    box.width >= 8 &&
    pixels.length > 0.85 * box.width * box.height &&
    (box.width >= 4 * box.height || (box.width >= 1.7 * box.height && pixels.length > 150))
  );
}

export const isBand = ({ box }: Region): boolean => box.width >= 8 * box.height;
