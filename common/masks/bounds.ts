import type { Box } from '../geometry';
import { forEachSpan, type Runs } from './runs';

/** The smallest box that holds the pixels; null if there are none. */
export function boundsOf(runs: Runs, width: number): Box | null {
  if (runs.length === 0) return null;
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  forEachSpan(runs, width, (y, x, length) => {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + length);
    bottom = y + 1;
  });
  return { x: left, y: top, width: right - left, height: bottom - top };
}
