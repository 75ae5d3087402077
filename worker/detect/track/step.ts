import { grownBox, type Size } from '../../../common/geometry';
import type { Offset } from '../../../common/masks/keyframes';
import type { Heap } from '../../kernels/simd/heap';
import { createField } from '../../motion/field';
import { estimateFlow, type Pair } from '../../motion/flow';
import type { Pyramid } from '../../motion/pyramid';
import { defineTask } from '../../threads/task';
import { CUT, flowGrid, medianMotion, motionOf, unlikeness, type Place } from '../flow';
import { slide, type Pattern } from '../pattern';
import { indexOf, planeAt, STEP, type Plane } from '../plane';
import { clamp, mean, median } from '../statistics';

/** What the tracker knows after a frame. */
export interface Trail {
  /** The pixels that it follows, as they lay in the first frame, with their brightness there. */
  first: Pattern;
  /** Their brightness in recent frames. */
  recent: number[];
  offset: Offset;
  velocity: Offset;
}

/** The cost of a pixel's distance from the expected place, which settles the matter where the picture is flat. */
const PULL = STEP / 8;
const ADAPTATION = 0.25;

function valuesAt(plane: Plane, places: readonly Place[], { dx, dy }: Offset): number[] {
  const [right, bottom] = [plane.width - 1, plane.height - 1];
  return places.map(
    ({ x, y }) =>
      plane.pixels[indexOf(plane, clamp(Math.round(x + dx), 0, right), clamp(Math.round(y + dy), 0, bottom))],
  );
}

/** The best match of `pattern` within `reach` of an offset. Points that have left the picture have no say. */
function locate(
  heap: Heap,
  pattern: Pattern,
  plane: Plane,
  expected: Offset,
  reach: number,
): Offset & { cost: number } {
  const [x, y] = [Math.round(expected.dx), Math.round(expected.dy)];
  const visible = pattern.filter(
    (point) =>
      point.x + x >= 0 && point.x + x < plane.width && point.y + y >= 0 && point.y + y < plane.height,
  );
  let best = { ...expected, cost: Infinity };
  if (visible.length < pattern.length / 3) return best;
  const { shifts, costAt } = slide(heap, visible, plane, grownBox({ x, y, width: 1, height: 1 }, reach));
  for (let dy = shifts.y; dy < shifts.y + shifts.height; dy++) {
    for (let dx = shifts.x; dx < shifts.x + shifts.width; dx++) {
      const cost = costAt(dx, dy) + PULL * Math.sqrt((dx - expected.dx) ** 2 + (dy - expected.dy) ** 2);
      if (cost < best.cost) best = { dx, dy, cost };
    }
  }
  return best;
}

export const startTrail = defineTask(
  'detect.trail',
  (heap, { frame, places }: { frame: Pyramid; places: readonly Place[] }): Trail => {
    const still = { dx: 0, dy: 0 };
    const recent = valuesAt(planeAt(heap, frame), places, still);
    return {
      first: places.map((place, i) => ({ ...place, value: recent[i] })),
      recent,
      offset: still,
      velocity: still,
    };
  },
);

/** Follows a trail into the next frame. Gives nothing at a cut. */
export const stepTrail = defineTask(
  'detect.step',
  (heap, { pair, size, trail }: { pair: Pair; size: Size; trail: Trail }): Trail | undefined => {
    const { first, offset, velocity } = trail;
    const flow = createField(heap, flowGrid(size));
    estimateFlow(heap, pair, size, flow);
    if (unlikeness(heap, pair, size, flow) >= CUT) return undefined;
    const motion = medianMotion(
      motionOf(heap, flow),
      first.map(({ x, y }) => ({ x: x + offset.dx, y: y + offset.dy })),
    );
    const [carried, coasting] = [motion, velocity].map(({ dx, dy }) => ({
      dx: offset.dx + dx,
      dy: offset.dy + dy,
    }));

    const plane = planeAt(heap, pair.to);
    /** The pattern with these values, as bright as the picture is at `place`. */
    const lit = (values: number[], place: Offset): Pattern => {
      const flicker = median(valuesAt(plane, first, place).map((value, i) => value - values[i]));
      return first.map((point, i) => ({ ...point, value: values[i] + flicker }));
    };
    // The flow loses a small, fast thing to its background, so it is also sought where its own speed would take it.
    const asItWas = first.map((point, i) => ({ ...point, value: trail.recent[i] }));
    const near = locate(heap, lit(trail.recent, carried), plane, carried, 4);
    const far = locate(heap, asItWas, plane, coasting, Math.ceil(Math.max(24, size.height / 10)));
    const found = far.cost < 0.7 * near.cost ? far : near;
    // Errors would add up from frame to frame, so the first look decides for as long as it still fits.
    const anchored = locate(
      heap,
      lit(
        first.map(({ value }) => value),
        found,
      ),
      plane,
      found,
      2,
    );
    const { dx, dy } = anchored.cost < 1.5 * found.cost + STEP ? anchored : found;

    const seen = valuesAt(plane, first, { dx, dy });
    const flicker = mean(seen) - mean(trail.recent);
    return {
      first,
      recent: trail.recent.map((value, i) => value + flicker + ADAPTATION * (seen[i] - value - flicker)),
      offset: { dx, dy },
      velocity: { dx: dx - offset.dx, dy: dy - offset.dy },
    };
  },
);
