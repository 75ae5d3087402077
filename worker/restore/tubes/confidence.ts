import type { Box } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { pixelsOf } from '../../picture/image';
import type { View } from './align';
import type { Layers } from './buffers';

/** What goes with a large error, each as a variance. */
function signsOfError(heap: Heap, { target, estimate }: Layers, core: Box, views: View[]): number[] {
  const [known, guess] = [pixelsOf(heap, target), pixelsOf(heap, estimate)];
  const shown = views.slice(0, 4).map(({ image }) => pixelsOf(heap, image));
  const squared = (a: Float32Array, p: number, b: Float32Array, q: number): number =>
    (a[p] - b[q]) ** 2 + (a[p + 1] - b[q + 1]) ** 2 + (a[p + 2] - b[q + 2]) ** 2;
  const { width, height } = target;
  let [hole, seen, ring, all] = [0, 0, 0, 0];
  let [disagreement, nearest, doubt, detail, mismatch, ringDetail] = [0, 0, 0, 0, 0, 0];
  const [left, top] = [core.x - target.x, core.y - target.y];
  for (let y = Math.max(0, top - 2); y < Math.min(height, top + core.height + 2); y++) {
    for (let x = Math.max(0, left - 2); x < Math.min(width, left + core.width + 2); x++) {
      const at = 4 * (y * width + x);
      const [right, below] = [x + 2 < width ? at + 8 : at, y + 2 < height ? at + 8 * width : at];
      const isHole = known[at + 3] === 0;
      const isRim = !isHole && [right, below, at - 8, at - 8 * width].some((other) => known[other + 3] === 0);
      if (!isHole && !isRim) continue;
      const steps = squared(guess, at, guess, right) + squared(guess, at, guess, below);
      let [sum, least, count] = [0, Infinity, 0];
      for (const view of shown) {
        if (view[at + 3] < 0.5) continue;
        const difference = squared(guess, at, view, at);
        [sum, least, count] = [sum + difference, Math.min(least, difference), count + 1];
      }
      if (isHole) {
        hole++;
        detail += steps;
        doubt += 1 - guess[at + 3];
        if (count > 0)
          [seen, disagreement, nearest] = [seen + 1, disagreement + sum / count, nearest + least];
      } else {
        all++;
        ringDetail += steps;
        if (count > 0) [ring, mismatch] = [ring + 1, mismatch + least];
      }
    }
  }
  const over = (sum: number, count: number): number => sum / Math.max(1, count);
  return [
    over(disagreement, seen),
    over(nearest, seen),
    over(doubt, hole),
    over(detail, hole),
    over(mismatch, ring),
    over(ringDetail, all),
    1 - over(seen, hole),
    hole,
    over(hole, all),
  ];
}

/** The variance of an error of 10 levels of 255. */
const HALF_SURE = (10 / 255) ** 2;

export function confidenceOf(heap: Heap, layers: Layers, core: Box, views: View[]): number {
  const [disagreement, , doubt, , mismatch, ringDetail] = signsOfError(heap, layers, core, views);
  return HALF_SURE / (HALF_SURE + disagreement / 2 + mismatch / 2 + doubt * ringDetail);
}
