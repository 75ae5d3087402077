import type { Size } from '../../common/geometry';
import { createFlow, type Flow } from '../motion/flow';
import { levelOf, type Pyramid } from '../motion/pyramid';
import { defineTask } from '../threads/task';
import { matchFrames } from './flow';
import { indexOf, planeAt, STEP, type Plane } from './plane';
import { reconcile } from './reconcile';

/** How a frame leads to the next. Across a cut, the fields mean nothing. */
export interface Link {
  kind: 'moves' | 'repeats' | 'cut';
  forward: Flow;
  backward: Flow;
}

/** Transfers repeat frames to reach their frame rate, dirt and all. The copies differ only by compression. */
function isRepeat(first: Plane, second: Plane): boolean {
  let sum = 0;
  for (let y = 0; y < first.height; y++) {
    for (let at = indexOf(first, 0, y), end = at + first.width; at < end; at++) {
      const difference = Math.abs(first.pixels[at] - second.pixels[at]);
      if (difference > 20 * STEP) return false;
      sum += difference;
    }
  }
  return sum < 0.75 * STEP * first.width * first.height;
}

export const linkFrames = defineTask(
  'detect.link',
  (
    heap,
    { from, to, size, ...fields }: Omit<Link, 'kind'> & { from: Pyramid; to: Pyramid; size: Size },
  ): Link => {
    const [forward, backward] = [fields.forward, fields.backward].map((flow) =>
      createFlow(heap, flow, flow.address),
    );
    if (!matchFrames(heap, { from, to }, size, forward)) return { kind: 'cut', forward, backward };
    matchFrames(heap, { from: to, to: from }, size, backward);
    reconcile(heap, forward, backward);
    const repeats = isRepeat(planeAt(heap, levelOf(from, 1)), planeAt(heap, levelOf(to, 1)));
    return { kind: repeats ? 'repeats' : 'moves', forward, backward };
  },
);
