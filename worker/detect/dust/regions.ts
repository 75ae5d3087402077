import type { Box } from '../../../common/geometry';
import { addressOf } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { motionKernels } from '../../motion/kernels';
import { columnOf, indexOf, planeLike, rowOf, STEP, type Plane } from '../../motion/plane';
import { median } from '../../statistics';
import { detectKernels } from '../kernels';

/** A frame, and two others laid over it. */
export interface Comparison {
  target: Plane;
  witnesses: [Plane, Plane];
}

/** Connected pixels that are all brighter, or all darker, than both witnesses. */
export interface Region {
  /** Indices into the planes. */
  pixels: number[];
  box: Box;
  sign: number;
  /** What `Survey.labels` holds at its pixels. */
  label: number;
}

export interface Survey extends Comparison {
  regions: Region[];
  labels: Int16Array;
  /** The usual difference between the frame and a witness: its grain. */
  noise: number;
}

/** The strongest regions are kept. More than this are not dirt but a failure to follow the picture. */
const MOST_REGIONS = 1500;
const FAINTEST = 4 * STEP;
const INDEX_LIMIT = 2 ** 27;

function noiseOf({ target, witnesses }: Comparison): number {
  const step = Math.ceil(Math.sqrt((target.width * target.height) / 1500));
  const noises = witnesses.map(({ pixels }) => {
    const differences: number[] = [];
    for (let y = step >> 1; y < target.height; y += step) {
      for (let x = step >> 1; x < target.width; x += step)
        differences.push(Math.abs(target.pixels[indexOf(target, x, y)] - pixels[indexOf(target, x, y)]));
    }
    return median(differences);
  });
  return Math.min(...noises);
}

function grow(smooth: Plane, labels: Int16Array, seed: number, floor: number, label: number): Region {
  const { stride, width, height, pixels: values } = smooth;
  const sign = Math.sign(values[seed]);
  const pixels = [seed];
  const take = (at: number): void => {
    if (labels[at] !== 0 || sign * values[at] <= floor) return;
    labels[at] = label;
    pixels.push(at);
  };
  let [left, top, right, bottom] = [width, height, 0, 0];
  labels[seed] = label;
  for (const at of pixels) {
    const x = columnOf(smooth, at);
    const y = rowOf(smooth, at);
    if (x > 0) take(at - 1);
    if (x < width - 1) take(at + 1);
    if (y > 0) take(at - stride);
    if (y < height - 1) take(at + stride);
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + 1);
    bottom = Math.max(bottom, y + 1);
  }
  return { pixels, sign, label, box: { x: left, y: top, width: right - left, height: bottom - top } };
}

/** Finds where a frame stands out from both witnesses. Regions grow from the strongest pixels down. */
export function survey(heap: Heap, comparison: Comparison): Survey {
  const { measureExcess, findSeeds } = detectKernels(heap);
  const { target, witnesses } = comparison;
  const [excess, smooth] = [planeLike(heap, target), planeLike(heap, target)];
  measureExcess(target.record, witnesses[0].record, witnesses[1].record, excess.record);
  motionKernels(heap).surround(excess.record);

  const noise = noiseOf(comparison);
  const threshold = FAINTEST + noise;
  const list = heap.temporary(4 * Math.ceil(target.width / 8) * target.height);
  const seeds = heap.integers(list, findSeeds(excess.record, smooth.record, threshold, list));
  const ranked = new Float64Array(seeds).map(
    (seed) => Math.abs(smooth.pixels[target.origin + seed]) * INDEX_LIMIT + seed,
  );

  const labels = excess.pixels;
  heap.fill(addressOf(labels), labels.byteLength);
  const regions: Region[] = [];
  for (const entry of ranked.sort().reverse()) {
    const seed = target.origin + (entry % INDEX_LIMIT);
    if (labels[seed] !== 0) continue;
    const floor = Math.max(threshold / 2, 0.12 * Math.abs(smooth.pixels[seed]));
    if (regions.push(grow(smooth, labels, seed, floor, regions.length + 1)) === MOST_REGIONS) break;
  }
  return { ...comparison, regions, labels, noise };
}
