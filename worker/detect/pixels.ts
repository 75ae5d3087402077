import type { Size } from '../../common/geometry';
import type { Heap } from '../kernels/simd/heap';
import { vectorAt } from '../motion/flow';
import { STEP, type Plane } from '../motion/plane';
import { quantile } from '../statistics';
import type { Context, Suspect } from './context';
import { detectKernels } from './kernels';
import type { Observation } from './observe';

const FAINTEST = 16 * STEP;
const MOST_POINTS = 20_000;
const FEWEST_FRAMES = 5;
/** A stuck pixel is lost from sight while the picture behind it is as bright. */
const LEAST_PRESENCE = 0.55;
/** The picture must pass by this many pixels. Stars and highlights in a picture at rest stay put too. */
const LEAST_TRAVEL = 4;

/** The pixels that stand out from all around them, in reading order. */
export function findPoints(heap: Heap, plane: Plane): Int32Array {
  const points = heap.temporary(4 * MOST_POINTS);
  return heap
    .integers(points, detectKernels(heap).findPoints(plane.record, FAINTEST, points, MOST_POINTS))
    .slice();
}

/** How far the picture on nearly every side of a pixel gets from where it began. The last frame's motion leads out of sight. */
function travelPast(pixel: number, frames: Observation[], { width }: Size): number {
  const places = Array.from({ length: 16 }, (_, i) => {
    const [angle, radius] = [(i * Math.PI) / 8, (i % 2 ? 6 : 12) * 2 ** frames[0].motion.level];
    return { x: (pixel % width) + radius * Math.cos(angle), y: pixel / width + radius * Math.sin(angle) };
  });
  const travels = places.map((place) => {
    let [x, y, farthest] = [0, 0, 0];
    const speeds = frames.slice(0, -1).map(({ motion }) => {
      const { dx, dy } = vectorAt(motion, place);
      [x, y] = [x + dx, y + dy];
      farthest = Math.max(farthest, Math.hypot(x, y));
      return Math.hypot(dx, dy);
    });
    // A limb that sweeps by in a frame or two does not count.
    return Math.min(farthest, speeds.length * quantile(speeds, 0.4));
  });
  return quantile(travels, 0.15);
}

/** Dead and hot pixels: those that stand out in one place while the picture moves on. */
export function judgePoints({ now, before, after }: Context, size: Size): Suspect[] {
  const frames = [...before].reverse().concat(now, after);
  if (frames.length < FEWEST_FRAMES) return [];
  const all = new Int32Array(frames.reduce((sum, { points }) => sum + points.length, 0));
  let filled = 0;
  for (const { points } of frames) all.set(points, (filled += points.length) - points.length);
  all.sort();

  const suspects: Suspect[] = [];
  for (let start = 0, end = 1; start < all.length; start = end++) {
    while (all[end] === all[start]) end++;
    const presence = (end - start) / frames.length;
    if (presence < LEAST_PRESENCE) continue;
    const travel = Math.min(travelPast(all[start], frames, size) / LEAST_TRAVEL, 4);
    const evidence = 5 * Math.log(travel) + 16 * (presence - 0.95);
    suspects.push({ kind: 'pixels', runs: Uint32Array.of(all[start], 1), evidence });
  }
  return suspects;
}
