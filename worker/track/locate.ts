import { grownBox, type Place } from '../../common/geometry';
import type { Offset } from '../../common/masks/keyframes';
import { clamp } from '../../common/numbers';
import type { Heap } from '../kernels/simd/heap';
import { slide, type Pattern } from '../motion/block-matching';
import { indexOf, STEP, type Plane } from '../motion/plane';
import { mean, median } from '../statistics';

export interface Match extends Offset {
  cost: number;
}

/** The cost of a pixel's distance from the expected place, which settles the matter where the picture is flat. */
const PULL = STEP / 8;

export function valuesAt(plane: Plane, places: readonly Place[], { dx, dy }: Offset): number[] {
  const [right, bottom] = [plane.width - 1, plane.height - 1];
  return places.map(
    ({ x, y }) =>
      plane.pixels[indexOf(plane, clamp(Math.round(x + dx), 0, right), clamp(Math.round(y + dy), 0, bottom))],
  );
}

/** Where between three costs, a pixel apart, the least lies. */
function vertex(before: number, middle: number, after: number): number {
  return clamp((before - after) / (2 * Math.max(PULL, Math.max(before, after) - middle)), -0.5, 0.5);
}

/** The best match of `pattern` within `reach` of an offset. Points that have left the picture have no say. */
export function locate(heap: Heap, pattern: Pattern, plane: Plane, expected: Offset, reach: number): Match {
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
      const distance = Math.sqrt((dx - expected.dx) ** 2 + (dy - expected.dy) ** 2);
      const cost = costAt(dx, dy) * (1 + 0.1 * Math.min(distance, 2)) + PULL * distance;
      if (cost < best.cost) best = { dx, dy, cost };
    }
  }
  const { dx, dy, cost } = best;
  const isInside =
    dx > shifts.x && dx < shifts.x + shifts.width - 1 && dy > shifts.y && dy < shifts.y + shifts.height - 1;
  if (cost === Infinity || !isInside) return best;
  return {
    dx: dx + vertex(costAt(dx - 1, dy), costAt(dx, dy), costAt(dx + 1, dy)),
    dy: dy + vertex(costAt(dx, dy - 1), costAt(dx, dy), costAt(dx, dy + 1)),
    cost,
  };
}

/** The pattern in the light that the picture has at an offset. */
export function relit(pattern: Pattern, plane: Plane, offset: Offset): Pattern {
  const [seen, known] = [valuesAt(plane, pattern, offset), pattern.map(({ value }) => value)];
  const [seenSpread, knownSpread] = [seen, known].map((values) => {
    const middle = mean(values);
    return mean(values.map((value) => Math.abs(value - middle))) + STEP;
  });
  const gain = clamp(seenSpread / knownSpread, 0.8, 1.25);
  const lift = median(seen.map((value, i) => value - gain * known[i]));
  return pattern.map((point) => ({ ...point, value: gain * point.value + lift }));
}
