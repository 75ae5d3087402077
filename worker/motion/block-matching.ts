import { clippedBox, type Box } from '../../common/geometry';
import { addressOf, advanced } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { motionKernels } from './kernels';
import { indexOf, type Plane } from './plane';
import { BORDER } from './pyramid';

export const MOST_POINTS = 128;

/** Up to `MOST_POINTS` pixels, and the values to look for. */
export type Pattern = { x: number; y: number; value: number }[];

export interface Matches {
  /** The shifts that were tried. */
  shifts: Box;
  /** The mean absolute difference at one of them. */
  costAt(dx: number, dy: number): number;
  least: number;
}

/** Tries a pattern at each of the `wanted` shifts that keep it on the plane. The result lasts as long as the scope. */
export function slide(heap: Heap, pattern: Pattern, plane: Plane, wanted: Box): Matches {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  const points = heap.temporary(8 * pattern.length);
  const pairs = heap.integers(points, 2 * pattern.length);
  pattern.forEach(({ x, y, value }, i) => {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x);
    bottom = Math.max(bottom, y);
    pairs[2 * i] = y * plane.stride + x;
    pairs[2 * i + 1] = value;
  });
  // Half of the border is left for rounding the columns up.
  const overhang = BORDER / 2;
  const room = {
    width: plane.width + BORDER - (right - left),
    height: plane.height + BORDER - (bottom - top),
  };
  const fitted = clippedBox({ ...wanted, x: wanted.x + left + overhang, y: wanted.y + top + overhang }, room);
  const shifts = { ...fitted, x: fitted.x - left - overhang, y: fitted.y - top - overhang };

  const columns = 8 * Math.ceil(shifts.width / 8);
  const costs = heap.temporary(2 * columns * shifts.height);
  const corner = advanced(addressOf(plane.pixels), 2 * indexOf(plane, shifts.x, shifts.y));
  const least = motionKernels(heap).match(
    corner,
    2 * plane.stride,
    columns,
    shifts.height,
    points,
    pattern.length,
    costs,
  );
  const sums = heap.words(costs, columns * shifts.height);
  const unit = 16 / pattern.length;
  return {
    shifts,
    least: unit * least,
    costAt: (dx, dy) => unit * sums[(dy - shifts.y) * columns + dx - shifts.x],
  };
}
