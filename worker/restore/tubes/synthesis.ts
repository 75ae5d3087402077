// Patch-based inpainting after Wexler, Shechtman and Irani, with the texture features of Newson, Almansa, Gousseau
// and Pérez, and Barnes' PatchMatch for the search.
import type { Size } from '../../../common/geometry';
import { bitmapOf, complement, dilated, smooth, type Bitmap } from '../../picture/raster';

/** One scale of the picture: for each pixel, three values of colour and two of texture. */
interface Level extends Size {
  values: Float32Array;
  hole: Bitmap;
}

const VALUES = 5;
const RADIUS = 3;
/** How much texture counts beside colour. Without it, smooth patches match everything best. */
const TEXTURE = 6;
/** The coarsest scale is the one at which the hole is about this deep. */
const COARSEST_DEPTH = 8;
const [COARSEST_ROUNDS, ROUNDS] = [8, 3];

function finestLevel(pixels: Float32Array, size: Size): Level {
  const hole = bitmapOf(size, (at) => pixels[4 * at + 3] === 0);
  const values = new Float32Array(VALUES * hole.length);
  for (let at = 0; at < hole.length; at++) values.set(pixels.subarray(4 * at, 4 * at + 3), VALUES * at);
  [1, size.width].forEach((offset, axis) => {
    const counts = Float32Array.from(hole, (_, at) => Number(hole[at] + hole[at + offset] === 0));
    const steps = counts.map((count, at) => count && Math.abs(pixels[4 * (at + offset)] - pixels[4 * at]));
    for (let pass = 0; pass < 6; pass++) for (const plane of [steps, counts]) smooth(plane, size);
    for (let at = 0; at < hole.length; at++)
      values[VALUES * at + 3 + axis] = (TEXTURE * steps[at]) / (counts[at] + 1e-6);
  });
  return { ...size, values, hole };
}

function halved({ width, height, values, hole }: Level): Level {
  const size = { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  const half = {
    ...size,
    values: new Float32Array(VALUES * size.width * size.height),
    hole: new Uint8Array(size.width * size.height),
  };
  for (let y = 0; y < 2 * size.height; y++) {
    for (let x = 0; x < 2 * size.width; x++) {
      const [from, to] = [
        Math.min(y, height - 1) * width + Math.min(x, width - 1),
        (y >> 1) * size.width + (x >> 1),
      ];
      half.hole[to] |= hole[from];
      for (let i = 0; i < VALUES; i++) half.values[VALUES * to + i] += values[VALUES * from + i] / 4;
    }
  }
  return half;
}

/** For each patch that touches the hole, the most similar one that does not. */
class NearestPatches {
  readonly matches: Int32Array;
  readonly sources: number[] = [];
  readonly targets: number[] = [];
  private readonly isSource: Bitmap;
  private readonly costs: Float32Array;
  private seed = 1;

  constructor(readonly level: Level) {
    const { width, height, hole } = level;
    const touches = dilated(hole, level, RADIUS * Math.SQRT2 + 0.01);
    const isWhole = (at: number): boolean =>
      Math.min(
        at % width,
        width - 1 - (at % width),
        Math.floor(at / width),
        height - 1 - Math.floor(at / width),
      ) >= RADIUS;
    this.isSource = bitmapOf(level, (at) => !touches[at] && isWhole(at));
    for (let at = 0; at < hole.length; at++) {
      if (this.isSource[at]) this.sources.push(at);
      else if (touches[at] && isWhole(at)) this.targets.push(at);
    }
    this.matches = new Int32Array(hole.length);
    this.costs = new Float32Array(hole.length);
  }

  /** Starts from the matches of the scale above, or else from the best of many. */
  start(coarser?: NearestPatches): void {
    const { width } = this.level;
    for (const at of this.targets) {
      this.costs[at] = Infinity;
      if (coarser) {
        const [x, y, half] = [at % width, Math.floor(at / width), coarser.level.width];
        const match = coarser.matches[(y >> 1) * half + (x >> 1)];
        this.consider(at, (2 * Math.floor(match / half) + (y & 1)) * width + 2 * (match % half) + (x & 1));
        if (this.costs[at] < Infinity) continue;
      }
      const stride = Math.ceil(this.sources.length / (coarser ? 8 : 400));
      for (let i = at % stride; i < this.sources.length; i += stride) this.consider(at, this.sources[i]);
    }
  }

  /** One sweep of propagation and random search. */
  search(direction: number, radius: number): void {
    const { width } = this.level;
    for (const at of direction > 0 ? this.targets : [...this.targets].reverse()) {
      this.costs[at] = this.cost(at, this.matches[at], Infinity);
      for (const step of [direction, direction * width]) this.consider(at, this.matches[at - step] + step);
      for (let reach = radius; reach >= 1; reach >>= 1)
        this.consider(at, this.matches[at] + this.random(reach) * width + this.random(reach));
    }
  }

  /** Sets each pixel of the hole to the mean of what the patches within `radius` of it say. */
  vote(radius: number): void {
    const { width, values, hole } = this.level;
    const [sums, counts] = [new Float32Array(values.length), new Float32Array(hole.length)];
    for (const at of this.targets) {
      for (let dy = -RADIUS; dy <= RADIUS; dy++) {
        for (let dx = -RADIUS; dx <= RADIUS; dx++) {
          const [to, from] = [at + dy * width + dx, this.matches[at] + dy * width + dx];
          if (!hole[to]) continue;
          // At the picture's edge, only patches from farther in cover a pixel.
          const weight = Math.max(Math.abs(dx), Math.abs(dy)) <= radius ? 1 : 1e-4;
          counts[to] += weight;
          for (let i = 0; i < VALUES; i++) sums[VALUES * to + i] += weight * values[VALUES * from + i];
        }
      }
    }
    for (let at = 0; at < hole.length; at++)
      if (counts[at] > 0)
        for (let i = 0; i < VALUES; i++) values[VALUES * at + i] = sums[VALUES * at + i] / counts[at];
  }

  private consider(at: number, source: number): void {
    if (!this.isSource[source]) return;
    const cost = this.cost(at, source, this.costs[at]);
    if (cost >= this.costs[at]) return;
    this.costs[at] = cost;
    this.matches[at] = source;
  }

  private cost(at: number, source: number, limit: number): number {
    const { width, values } = this.level;
    const apart = VALUES * (source - at);
    let sum = 0;
    for (let dy = -RADIUS; dy <= RADIUS && sum < limit; dy++) {
      const first = VALUES * (at + dy * width - RADIUS);
      for (let i = first; i < first + VALUES * (2 * RADIUS + 1); i++) {
        const difference = values[i] - values[i + apart];
        sum += difference * difference;
      }
    }
    return sum;
  }

  private random(reach: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.seed / 2 ** 32) * (2 * reach + 1)) - reach;
  }
}

/** Carries the texture values of the known pixels into the hole, whose colours are a smooth fill already. */
function spreadTexture(level: Level): void {
  const { values, hole } = level;
  for (let i = 3; i < VALUES; i++) {
    const counts = Float32Array.from(complement(hole));
    const sums = counts.map((count, at) => count * values[VALUES * at + i]);
    for (let pass = 0; pass < 3 * COARSEST_DEPTH; pass++)
      for (const plane of [sums, counts]) smooth(plane, level);
    for (let at = 0; at < hole.length; at++)
      if (hole[at]) values[VALUES * at + i] = sums[at] / (counts[at] + 1e-20);
  }
}

/**
 * Fills the unknown pixels of an image, which reach `depth` pixels in, with patches from its known ones.
 * Returns whether it had any to take.
 */
export function synthesise(pixels: Float32Array, size: Size, depth: number): boolean {
  const scales = [new NearestPatches(finestLevel(pixels, size))];
  if (scales[0].sources.length === 0) return false;
  while (depth / 2 ** (scales.length - 1) > COARSEST_DEPTH) {
    const coarser = new NearestPatches(halved(scales[0].level));
    if (coarser.sources.length < 50) break;
    scales.unshift(coarser);
  }
  spreadTexture(scales[0].level);
  scales.forEach((scale, i) => {
    scale.start(i > 0 ? scales[i - 1] : undefined);
    for (let round = 0; round < (i === 0 ? COARSEST_ROUNDS : ROUNDS); round++) {
      scale.vote(RADIUS);
      scale.search(round % 2 ? -1 : 1, i === 0 ? scale.level.width >> 1 : 4);
    }
  });
  const finest = scales[scales.length - 1];
  // A mean of many patches would blur the texture.
  finest.vote(1);
  const { values, hole } = finest.level;
  for (let at = 0; at < hole.length; at++)
    pixels.set([values[VALUES * at], values[VALUES * at + 1], values[VALUES * at + 2], 1], 4 * at);
  return true;
}
