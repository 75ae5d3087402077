import { clippedBox, grownBox, type Box, type Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { Heap } from '../kernels/simd/heap';
import { readChannels } from '../picture/channels';
import { dilated } from '../picture/distance';
import type { Footage } from '../picture/footage';
import { fitLine, mean, median, quantile, spread } from '../statistics';
import { bitmapOf, componentsOf, smooth } from '../picture/raster';
import { sampleFrames } from './samples';

export interface Proposal {
  box: Box;
  confidence: number;
}

const SAMPLES = 12;
/** Pictures are averaged down to about this height. */
const HEIGHT = 300;
/** An edge stands if this share of the samples have a step of its sign, at least this high. */
const [STANDING, FAINTEST] = [0.8, 0.025];
const FEWEST_EDGES = 60;
/** Letters of one overlay lie this close together, and its box leaves this much room. */
const [GAP, ROOM] = [6, 2];
/** Around an overlay the picture changes by this much, and has at most this share of its density of standing edges. */
const [LEAST_CHANGE, MOST_AROUND] = [0.02, 0.05];
/** The largest gain that is taken for flicker. */
const FLICKER = 1.3;

function reduced(channels: Float32Array, { layout }: Footage, shrink: number, size: Box): Float32Array {
  const luma = new Float32Array(size.width * size.height);
  const planes = layout.model === 'rgb' ? 3 : 1;
  for (let plane = 0; plane < planes; plane++) {
    for (let y = 0; y < size.height * shrink; y++) {
      const [from, to] = [(plane * layout.height + y) * layout.width, Math.floor(y / shrink) * size.width];
      for (let x = 0; x < size.width * shrink; x++) luma[to + Math.floor(x / shrink)] += channels[from + x];
    }
  }
  return luma.map((sum) => sum / (planes * shrink * shrink));
}

function stands(samples: Float32Array[], at: number, offset: number): boolean {
  let [rising, falling] = [0, 0];
  for (const luma of samples) {
    const step = luma[at + offset] - luma[at];
    if (step > FAINTEST) rising++;
    else if (step < -FAINTEST) falling++;
  }
  return Math.max(rising, falling) >= STANDING * samples.length;
}

/** How much two pictures differ at each pixel, with flicker and grain left out. */
function changeBetween(before: Float32Array, after: Float32Array, size: Size): Float32Array {
  const [from, to] = [before, after].map((luma) => spread(luma, 1999));
  const gain = clamp(fitLine(from, to).slope, 1 / FLICKER, FLICKER);
  const offset = median(to.map((level, i) => level - gain * from[i]));
  const difference = after.map((level, at) => level - gain * before[at] - offset);
  return smooth(smooth(difference, size), size).map(Math.abs);
}

function boundsOfPixels(pixels: number[], width: number): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const at of pixels) {
    const [x, y] = [at % width, Math.floor(at / width)];
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  }
  return { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
}

function pixelsOfBox({ x, y, width, height }: Box, stride: number): number[] {
  return Array.from(
    { length: width * height },
    (_, i) => (y + Math.floor(i / width)) * stride + x + (i % width),
  );
}

/**
 * Loose boxes round the logos and stamps that stand in a clip, the surest first: clusters of edges, running both ways,
 * that stay in a few frames from all over it while the picture around them changes. A clip of one still shot has none.
 */
export async function proposeOverlays(footage: Footage, signal: AbortSignal): Promise<Proposal[]> {
  const { layout, frameCount } = footage;
  if (frameCount < SAMPLES) return [];
  const shrink = Math.max(1, Math.floor(Math.min(layout.width, layout.height) / HEIGHT));
  const size = {
    x: 0,
    y: 0,
    width: Math.floor(layout.width / shrink),
    height: Math.floor(layout.height / shrink),
  };
  const channels = new Float32Array(3 * layout.width * layout.height);
  const samples = await sampleFrames(
    footage,
    { from: 0, to: frameCount },
    SAMPLES,
    (frame) => {
      readChannels(frame, layout, channels);
      return reduced(channels, footage, shrink, size);
    },
    signal,
  );

  const across = bitmapOf(size, (at) => (at + 1) % size.width > 0 && stands(samples, at, 1));
  const down = bitmapOf(size, (at) => stands(samples, at, size.width));
  // Borders and frame lines run one way only.
  const heap = new Heap();
  const [nearAcross, nearDown] = [across, down].map((edges) => dilated(heap, edges, size, GAP));
  const edges = bitmapOf(size, (at) => across[at] + down[at] > 0 && nearAcross[at] + nearDown[at] === 2);
  const changes = samples.slice(1).map((luma, i) => changeBetween(samples[i], luma, size));
  // Not the mean, since one stained or jolted frame does not make a still shot move.
  const changeAt = (at: number): number =>
    quantile(
      changes.map((change) => change[at]),
      0.7,
    );

  return componentsOf(dilated(heap, edges, size, GAP), size)
    .flatMap((cluster): Proposal[] => {
      const own = cluster.filter((at) => edges[at]);
      if (own.length < FEWEST_EDGES) return [];
      const bounds = boundsOfPixels(own, size.width);
      const within = new Set(pixelsOfBox(clippedBox(grownBox(bounds, ROOM), size), size.width));
      const around = pixelsOfBox(clippedBox(grownBox(bounds, 4 * GAP), size), size.width).filter(
        (at) => !within.has(at),
      );
      const share = mean(around.map((at) => across[at] | down[at])) / (own.length / within.size);
      const isPlausible =
        within.size < 0.2 * edges.length &&
        share < MOST_AROUND &&
        median(spread(around, 400).map(changeAt)) > LEAST_CHANGE;
      if (!isPlausible) return [];
      const { x, y, width, height } = grownBox(bounds, GAP);
      const box = { x: x * shrink, y: y * shrink, width: width * shrink, height: height * shrink };
      const confidence = (own.length / (own.length + FEWEST_EDGES / 2)) * (1 - share);
      return [{ box: clippedBox(box, layout), confidence }];
    })
    .sort((a, b) => b.confidence - a.confidence);
}
