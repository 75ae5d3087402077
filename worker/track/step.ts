import type { Place } from '../../common/geometry';
import type { Offset } from '../../common/masks/keyframes';
import type { Heap } from '../kernels/simd/heap';
import type { Pattern } from '../motion/block-matching';
import { medianMotion, viewOfFlow, type Flow } from '../motion/flow';
import { planeAt, STEP, type Plane } from '../motion/plane';
import type { Pyramid } from '../motion/pyramid';
import { defineTask, type Task } from '../threads/task';
import { locate, relit, valuesAt, type Match } from './locate';

/** What the tracker knows after a frame. */
export interface Track {
  /** The pixels that it follows, where they lay in the first frame: as they looked there, and lately. */
  first: Pattern;
  recent: Pattern;
  offset: Offset;
  velocity: Offset;
  /** The cost of a match while nothing hides the region. */
  usualCost: number;
}

/** The share of each new frame in the recent template. */
const ADAPTATION = 0.2;
/** A match far from the expected place must cost less than this share of the near one. */
const CLEARLY = 0.7;

const sum = (a: Offset, b: Offset, share = 1): Offset => ({
  dx: a.dx + share * b.dx,
  dy: a.dy + share * b.dy,
});

/** The match within a few pixels of `expected`, unless there is a good and clearly better one around `farther`. */
function seek(
  heap: Heap,
  pattern: Pattern,
  plane: Plane,
  expected: Offset,
  farther: Offset,
  usualCost: number,
): Match {
  const near = locate(heap, relit(pattern, plane, expected), plane, expected, 4);
  const glimpse = locate(heap, pattern, plane, farther, Math.ceil(Math.max(24, plane.height / 10)));
  const [far] = [glimpse, farther]
    .map((place) => locate(heap, relit(pattern, plane, place), plane, place, 4))
    .sort((a, b) => a.cost - b.cost);
  return far.cost < Math.min(CLEARLY * near.cost - STEP / 2, 1.6 * usualCost + STEP) ? far : near;
}

export const startTrack = defineTask(
  'track.start',
  (heap, { frame, places }: { frame: Pyramid; places: readonly Place[] }): Track => {
    const still = { dx: 0, dy: 0 };
    const first = valuesAt(planeAt(heap, frame), places, still).map((value, i) => ({ ...places[i], value }));
    return { first, recent: first, offset: still, velocity: still, usualCost: Infinity };
  },
);

/** Follows a track into the next frame. */
export const stepTrack = defineTask(
  'track.step',
  (heap, { frame, flow, track }: { frame: Pyramid; flow: Flow; track: Track }): Track => {
    const { first, recent, offset, velocity, usualCost } = track;
    const motion = medianMotion(
      viewOfFlow(heap, flow),
      first.map(({ x, y }) => ({ x: x + offset.dx, y: y + offset.dy })),
    );

    const plane = planeAt(heap, frame);
    // The flow loses a small, fast thing to its background, so it is also sought where its own speed would take it.
    const found = seek(heap, recent, plane, sum(offset, motion), sum(offset, velocity), usualCost);
    // Errors add up, and things pass in front. So wherever the first template still fits, it draws the track back.
    const anchor = seek(heap, first, plane, found, found, usualCost);
    const error = sum(anchor, found, -1);
    const fits = anchor.cost < 2 * found.cost + STEP;
    const place = sum(found, error, !fits ? 0 : Math.hypot(error.dx, error.dy) > 2 ? 1 : 0.4);

    const seen = valuesAt(plane, first, place);
    return {
      first,
      recent: relit(recent, plane, place).map((point, i) => ({
        ...point,
        value: point.value + ADAPTATION * (seen[i] - point.value),
      })),
      offset: place,
      velocity: sum(found, offset, -1),
      usualCost: Math.min(found.cost, 1.1 * usualCost + STEP / 4),
    };
  },
);

export const trackTasks: Task<unknown, unknown>[] = [startTrack, stepTrack];
