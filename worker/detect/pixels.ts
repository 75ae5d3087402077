import { indicesOf } from '../../common/frames';
import type { Size } from '../../common/geometry';
import { growRuns } from '../../common/masks/grow';
import { vectorAt, type Vectors } from '../motion/flow';
import { quantile } from '../statistics';
import { allDone } from '../threads/in-order';
import type { Detector } from './candidate';
import { flowsBetween, reducedForSearch, shotAround } from './references';

const REACH = 8;
const FEWEST_FRAMES = 5;
/** A stuck pixel is lost from sight while the picture behind it is as bright. */
const LEAST_PRESENCE = 0.55;
/** The picture must pass by this many pixels. Stars and highlights in a picture at rest stay put too. */
const LEAST_TRAVEL = 4;

/** How far the picture on nearly every side of a pixel gets from where it began. */
function travelPast(pixel: number, flows: Vectors[], { width }: Size): number {
  const places = Array.from({ length: 16 }, (_, i) => {
    const [angle, radius] = [(i * Math.PI) / 8, (i % 2 ? 6 : 12) * 2 ** (flows[0].level - 1)];
    return { x: (pixel % width) + radius * Math.cos(angle), y: pixel / width + radius * Math.sin(angle) };
  });
  const travels = places.map((place) => {
    const speeds: number[] = [];
    let [x, y, farthest] = [0, 0, 0];
    for (const flow of flows) {
      const { dx, dy } = vectorAt(flow, place);
      x += dx;
      y += dy;
      if (x * x + y * y > farthest ** 2) farthest = Math.sqrt(x * x + y * y);
      speeds.push(Math.sqrt(dx * dx + dy * dy));
    }
    // A limb that sweeps by in a frame or two does not count.
    return Math.min(farthest, speeds.length * quantile(speeds, 0.4));
  });
  return quantile(travels, 0.15);
}

/** The pixels that stand out in most of some pictures, each with the share in which it does. */
function lastingAmong(pictures: Int32Array[]): { pixel: number; presence: number }[] {
  const all = new Int32Array(pictures.reduce((sum, points) => sum + points.length, 0));
  let filled = 0;
  for (const points of pictures) all.set(points, (filled += points.length) - points.length);
  all.sort();
  const lasting = [];
  for (let start = 0, end = 1; start < all.length; start = end++) {
    while (all[end] === all[start]) end++;
    const presence = (end - start) / pictures.length;
    if (presence >= LEAST_PRESENCE) lasting.push({ pixel: all[start], presence });
  }
  return lasting;
}

/** Dead and hot pixels: those that stand out in one place while the picture moves on. */
export const stuckPixels: Detector = {
  kinds: ['pixels'],
  reach: REACH,
  async detect(sequence, motion, index) {
    const { fields, layout } = sequence;
    const [first, last] = await shotAround(sequence, index, REACH);
    const own = [...indicesOf({ from: first, to: last + 1 })].filter((at) => (at - index) % fields === 0);
    if (own.length < FEWEST_FRAMES) return [];
    const lasting = lastingAmong(
      await allDone(own.map(async (at) => (await reducedForSearch(sequence, at)).points)),
    );
    if (lasting.length === 0) return [];

    const flows = await flowsBetween(sequence, motion, first, last);
    return lasting.map(({ pixel, presence }) => ({
      kind: 'pixels',
      runs: growRuns(Uint32Array.of(pixel, 1), 1, layout),
      evidence:
        5 * Math.log(Math.min(travelPast(pixel, flows, layout) / LEAST_TRAVEL, 4)) + 16 * (presence - 0.95),
    }));
  },
};
