import type { Box } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { pixelsOf } from '../../picture/image';
import type { View } from './align';
import type { Layers } from './buffers';

/** Sums over the pixels of a hole, or of its rim. */
class Tally {
  pixels = 0;
  /** Those that some view shows. */
  seen = 0;
  /** The squared steps of the estimate. */
  detail = 0;
  /** The squared difference from the nearest view. */
  mismatch = 0;
  doubt = 0;
}

/** The weights of the log of the squared error: a least-squares fit to the repairs of painted damage on four clips. */
const FIT = {
  detail: 0.08,
  rimDetail: 0.2,
  rimMismatch: 0.3,
  doubt: 4.36,
  unseen: 0.72,
  size: 0.14,
  bias: -6.2,
};
/** The variance of an error of 10 levels of 255. */
const HALF_SURE = (10 / 255) ** 2;
const RIM = 2;

const squared = (a: Float32Array, p: number, b: Float32Array, q: number): number =>
  (a[p] - b[q]) ** 2 + (a[p + 1] - b[q + 1]) ** 2 + (a[p + 2] - b[q + 2]) ** 2;
const logMean = (sum: number, count: number): number => Math.log(sum / Math.max(1, count) + 2e-5);

function talliesOf(heap: Heap, { target, estimate }: Layers, core: Box, views: View[]): Tally[] {
  const [known, guess] = [pixelsOf(heap, target), pixelsOf(heap, estimate)];
  const shown = views.slice(0, 4).map(({ image }) => pixelsOf(heap, image));
  const { width, height } = target;
  const [hole, rim] = [new Tally(), new Tally()];
  const [left, top] = [core.x - target.x, core.y - target.y];
  const [across, down] = [4 * RIM, 4 * RIM * width];
  const isHole = (at: number): boolean => known[at + 3] === 0;
  for (let y = Math.max(0, top - RIM); y < Math.min(height, top + core.height + RIM); y++) {
    for (let x = Math.max(0, left - RIM); x < Math.min(width, left + core.width + RIM); x++) {
      const at = 4 * (y * width + x);
      const right = x + RIM < width ? at + across : at;
      const below = y + RIM < height ? at + down : at;
      if (!(isHole(at) || isHole(right) || isHole(below) || isHole(at - across) || isHole(at - down)))
        continue;
      const tally = isHole(at) ? hole : rim;
      let least = Infinity;
      for (const view of shown)
        if (view[at + 3] >= 0.5) least = Math.min(least, squared(guess, at, view, at));
      tally.pixels++;
      tally.detail += squared(guess, at, guess, right) + squared(guess, at, guess, below);
      tally.doubt += 1 - guess[at + 3];
      if (least === Infinity) continue;
      tally.seen++;
      tally.mismatch += least;
    }
  }
  return [hole, rim];
}

/** How far a site's guess can be trusted, from the error that is to be expected of it. */
export function confidenceOf(heap: Heap, layers: Layers, core: Box, views: View[]): number {
  const [hole, rim] = talliesOf(heap, layers, core, views);
  const pixels = Math.max(1, hole.pixels);
  const logError =
    FIT.detail * logMean(hole.detail, pixels) +
    FIT.rimDetail * logMean(rim.detail, rim.pixels) +
    FIT.rimMismatch * logMean(rim.mismatch, rim.seen) +
    (FIT.doubt * hole.doubt) / pixels +
    FIT.unseen * (1 - hole.seen / pixels) +
    FIT.size * Math.log(pixels) +
    FIT.bias;
  return HALF_SURE / (HALF_SURE + Math.exp(logError));
}
