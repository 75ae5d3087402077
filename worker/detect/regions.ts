import type { Box, Place, Size } from '../../common/geometry';
import type { Runs } from '../../common/masks/runs';
import { SpanCollector } from '../../common/masks/spans';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, readRecord, RECORD_BYTES } from '../kernels/simd/records';
import { defineTask } from '../threads/task';
import { ellipseOf, type Ellipse } from './ellipse';
import { pictureArea } from './area';
import type { Comparison } from './features';
import { detectKernels } from './kernels';
import {
  COLOUR_FEATURES,
  FAR_SPIKE_FEATURE,
  FEATURES,
  JERK_FEATURE,
  SPIKE_FEATURE,
  WIDE_SPIKE_FEATURE,
} from './network/layers';
import { noveltyOf } from './novelty';
import { searchLevel, searchSize } from './packed';
import { scoresOf, type Scores } from './scores';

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
  /** See `noveltyOf` and `measureProminence`. */
  novelty: number;
  prominence: number;
}

/** Grain seldom stands out farther than this. */
export const PROMINENT = 3;
/** The network cannot see that a mark runs from edge to edge. That adds so much to the log-odds of a scratch. */
const SPANNING = 2;
/** A level band that one nearest reference shares, and that is so far from both farther ones, is a dropout of two frames. */
const BRIEF = 0.6;
/** A smaller spike in colour has no direction to speak of. */
const SLIGHT = 0.4;
/** Level scratches of this length together, in widths of the picture, show a sideways scan. */
const SIDEWAYS = 0.3;

function regionOf(
  heap: Heap,
  { cast }: Scores,
  area: Box,
  record: Address,
  list: Address,
): Omit<Region, 'novelty'> {
  const measures = readRecord(heap, 'Measures', record);
  const { left, top, right, bottom, peak, mean, scratch, tint, attachment, prominence } = measures;
  const means = heap.floats(dataOf(record), 2 * FEATURES);
  const sizeOf = (feature: number): number => means[FEATURES + feature];
  const colour = COLOUR_FEATURES.map((feature) => means[feature]);
  const [blue, red] = [means[SPIKE_FEATURE + 1], means[SPIKE_FEATURE + 2]];
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  const isDropout =
    box.width > box.height && sizeOf(FAR_SPIKE_FEATURE) > Math.max(2 * sizeOf(SPIKE_FEATURE), BRIEF);
  const isSpanning = box.width > 0.9 * area.width || box.height > 0.9 * area.height;
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    box,
    pixels: heap.integers(list, measures.count).slice().sort(),
    ellipse: ellipseOf(measures),
    isCropped:
      left === area.x || top === area.y || right === area.x + area.width || bottom === area.y + area.height,
    peak,
    mean,
    scratch: isDropout ? -1 : scratch + (isSpanning ? SPANNING : 0),
    colour,
    dye:
      (blue * (cast[0] + colour[1]) + red * (cast[1] + colour[2])) / Math.max(Math.hypot(blue, red), SLIGHT),
    spike: sizeOf(SPIKE_FEATURE),
    tint,
    farSpike: sizeOf(FAR_SPIKE_FEATURE),
    wideSpike: sizeOf(WIDE_SPIKE_FEATURE),
    jerk: means[JERK_FEATURE],
    doubt: means[JERK_FEATURE + 1],
    attachment,
    prominence,
  };
}

/** The regions in an area of a picture: see assembly/detect/segment.ts. */
export function regionsIn(heap: Heap, scores: Scores, area: Box): Omit<Region, 'novelty'>[] {
  const { segmentationBytes, findSegments, measureSegment } = detectKernels(heap);
  const all = heap.temporary(segmentationBytes(scores.features));
  const count = findSegments(scores.features, scores.odds, area.x, area.y, area.width, area.height, all);
  const [record, list] = [
    heap.temporary(RECORD_BYTES + 8 * FEATURES),
    heap.temporary(4 * area.width * area.height),
  ];
  const regions: Omit<Region, 'novelty'>[] = [];
  for (let index = 0; index < count; index++)
    if (measureSegment(all, index, PROMINENT, list, record))
      regions.push(regionOf(heap, scores, area, record, list));
  return regions;
}

function regionsOf(heap: Heap, comparison: Comparison, isTransposed: boolean): Omit<Region, 'novelty'>[] {
  return heap.scope(() => {
    const scores = scoresOf(heap, comparison, isTransposed);
    return regionsIn(heap, scores, pictureArea(comparison, scores));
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
export const SCRATCH_BYTES_A_PIXEL = 120;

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
