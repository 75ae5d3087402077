import type { Box, Place, Size } from '../../common/geometry';
import type { Runs } from '../../common/masks/runs';
import { SpanCollector } from '../../common/masks/spans';
import type { Heap } from '../kernels/simd/heap';
import { defineTask } from '../threads/task';
import { ellipseOf, type Ellipse } from './ellipse';
import { pictureArea } from './area';
import { searchLevel, searchSize, type Comparison } from './features';
import {
  COLOUR_FEATURES,
  FAR_SPIKE_FEATURE,
  FEATURE_UNIT,
  JERK_FEATURE,
  SPIKE_FEATURE,
  WIDE_SPIKE_FEATURE,
} from './network/layers';
import { noveltyOf } from './novelty';
import { PROMINENT, prominenceOf } from './prominence';
import { scoresOf, type Scores } from './scores';
import { DAMAGED_IF_MANY, segmentsOf, type Segment } from './segment';

/** Pixels of the search's level that hang together, as the network sees them. Its place is the middle of its box. */
export interface Region extends Place {
  /** Those that are likely enough to be repaired, as indices in reading order. */
  pixels: Int32Array;
  box: Box;
  /** Of its core. */
  ellipse: Ellipse;
  /** The network's log-odds of damage over those pixels, and their mean log-odds of a scratch. */
  peak: number;
  mean: number;
  scratch: number;
  /** Means of the features over its core, which are about 1 where they are large: luma, blue and red; */
  colour: number[];
  /** how far its colour lies beyond grey, in the direction in which it differs from the references; */
  dye: number;
  /** its spike in luma and in colour, and its far and wide spikes; */
  spike: number;
  tint: number;
  farSpike: number;
  wideSpike: number;
  /** and how much the motion changes there, and is in doubt. */
  jerk: number;
  doubt: number;
  /** From 0 to 1: how much of its outline it shares with surer regions. */
  attachment: number;
  /** It touches the picture's edge, where things come in. */
  isCropped: boolean;
  /** See `noveltyOf` and `prominenceOf`. */
  novelty: number;
  prominence: number;
}

/** Pixels above these log-odds are repaired, unless a segment has so many. */
const [DAMAGED, MANY] = [-0.5, 300];
/** A doubtful region keeps the pixels that come this near to its best, and a faint one a few more. */
const NEAR_PEAK = 1;
/** The network cannot see that a mark runs from edge to edge. That adds so much to the log-odds of a scratch. */
const SPANNING = 2;
/** A level band that one nearest reference shares, and that is so far from both farther ones, is a dropout of two frames. */
const BRIEF = 0.6;
/** A smaller spike in colour has no direction to speak of. */
const SLIGHT = 0.4;
const FEWEST_PIXELS = 3;
/** A region that the network hardly suspects is kept only if it is prominent. */
const SUSPECTED = -1.5;
/** Level scratches of this length together, in widths of the picture, show a sideways scan. */
const SIDEWAYS = 0.3;

/** The pixels of a segment that are likely enough to be repaired, in reading order, and their highest log-odds. */
function likelyPartOf({ damage }: Scores, segment: Segment): { pixels: number[]; peak: number } {
  let peak = -Infinity;
  for (const pixel of segment.pixels) if (damage[pixel] > peak) peak = damage[pixel];
  const floor = Math.min(
    segment.pixels.length > MANY ? DAMAGED_IF_MANY : DAMAGED,
    peak - (peak > SUSPECTED ? 1 : 1.5) * NEAR_PEAK,
  );
  return { pixels: segment.pixels.filter((pixel) => damage[pixel] > floor).sort((a, b) => a - b), peak };
}

type Measures = Omit<Region, 'novelty' | 'peak' | 'prominence' | 'attachment'>;

function measuresOf(scores: Scores, area: Box, pixels: Int32Array): Measures {
  const { width, damage, featureAt } = scores;
  const [colour, shift, core] = [[0, 0, 0], [0, 0, 0], new Float32Array(pixels.length)];
  let [left, right] = [width, 0];
  let [mean, scratch, weights, spike, tint, farSpike, wideSpike, jerk, doubt] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 0; i < pixels.length; i++) {
    const pixel = pixels[i];
    const x = pixel % width;
    const y = (pixel - x) / width;
    mean += damage[pixel] / pixels.length;
    scratch += scores.scratchAt(x, y) / pixels.length;
    const luma = Math.abs(featureAt(x, y, SPIKE_FEATURE));
    const chroma = Math.max(
      Math.abs(featureAt(x, y, SPIKE_FEATURE + 1)),
      Math.abs(featureAt(x, y, SPIKE_FEATURE + 2)),
    );
    // The core counts, and not the margin.
    const weight = 1 + luma ** 2 + chroma ** 2;
    core[i] = weight;
    for (let lane = 0; lane < 3; lane++) {
      colour[lane] += weight * featureAt(x, y, COLOUR_FEATURES[lane]);
      shift[lane] += weight * featureAt(x, y, SPIKE_FEATURE + lane);
    }
    spike += weight * luma;
    tint += weight * chroma;
    farSpike += weight * Math.abs(featureAt(x, y, FAR_SPIKE_FEATURE));
    wideSpike += weight * Math.abs(featureAt(x, y, WIDE_SPIKE_FEATURE));
    jerk += weight * featureAt(x, y, JERK_FEATURE);
    doubt += weight * featureAt(x, y, JERK_FEATURE + 1);
    weights += weight * FEATURE_UNIT;
    left = Math.min(left, x);
    right = Math.max(right, x + 1);
  }
  const [top, bottom] = [Math.floor(pixels[0] / width), Math.floor(pixels[pixels.length - 1] / width) + 1];
  const [blue, red] = scores.cast.map((cast, i) => cast + colour[i + 1] / weights);
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  const isDropout = right - left > bottom - top && farSpike > Math.max(2 * spike, BRIEF * weights);
  const isSpanning = right - left > 0.9 * area.width || bottom - top > 0.9 * area.height;
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    box,
    pixels,
    ellipse: ellipseOf(pixels, core, width),
    isCropped:
      left === area.x || top === area.y || right === area.x + area.width || bottom === area.y + area.height,
    mean,
    scratch: isDropout ? -1 : scratch + (isSpanning ? SPANNING : 0),
    colour: colour.map((sum) => sum / weights),
    dye: (shift[1] * blue + shift[2] * red) / Math.max(Math.hypot(shift[1], shift[2]), SLIGHT * weights),
    spike: spike / weights,
    tint: tint / weights,
    farSpike: farSpike / weights,
    wideSpike: wideSpike / weights,
    jerk: jerk / weights,
    doubt: doubt / weights,
  };
}

function regionsOf(heap: Heap, comparison: Comparison, isTransposed: boolean): Omit<Region, 'novelty'>[] {
  return heap.scope(() => {
    const scores = scoresOf(heap, comparison, isTransposed);
    const area = pictureArea(comparison, scores);
    return segmentsOf(scores, area).flatMap((segment) => {
      if (segment.pixels.length < FEWEST_PIXELS) return [];
      const { pixels, peak } = likelyPartOf(scores, segment);
      if (pixels.length < FEWEST_PIXELS) return [];
      const prominence = prominenceOf(heap, scores, pixels);
      if (peak <= SUSPECTED && prominence <= PROMINENT) return [];
      const attachment = Math.min(1, segment.touching / (4 * Math.sqrt(segment.pixels.length)));
      return { peak, prominence, attachment, ...measuresOf(scores, area, Int32Array.from(pixels)) };
    });
  });
}

const isLevelScratch = ({ box, scratch }: Pick<Region, 'box' | 'scratch'>): boolean =>
  scratch > 0 && box.width > box.height;

/** Whether a picture has such level scratches as film that was scanned sideways. `size` is the search's. */
export function isSideways(regions: Omit<Region, 'novelty'>[], size: Size): boolean {
  const clear = regions.filter((region) => isLevelScratch(region) && region.peak > 0);
  return clear.reduce((sum, { box }) => sum + box.width, 0) > SIDEWAYS * size.width;
}

/** The network knows upright scratches best, so on a sideways scan it looks again, at the transposed picture. */
export const findRegions = defineTask('detect.regions', (heap, comparison: Comparison): Region[] => {
  const first = regionsOf(heap, comparison, false);
  const regions =
    comparison.scan === 'frames' && isSideways(first, searchSize(comparison.size))
      ? [
          ...first.filter((region) => !isLevelScratch(region)),
          ...regionsOf(heap, comparison, true).filter(isLevelScratch),
        ]
      : first;
  return regions.map((region) => ({ ...region, novelty: noveltyOf(heap, comparison, region) }));
});

/** The scratch that `findRegions` takes, for each pixel of the search's level. */
export const SCRATCH_BYTES_A_PIXEL = 200;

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
