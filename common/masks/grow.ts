import type { Size } from '../geometry';
import { difference, forEachSpan, type Runs } from './runs';
import { SpanCollector } from './spans';

/** Adds every pixel nearer than `radius` and a half, so that a radius of 1 takes in the diagonals too. */
function dilate(runs: Runs, radius: number, size: Size): Runs {
  const collector = new SpanCollector(size);
  forEachSpan(runs, size.width, (y, x, length) => {
    for (let dy = -radius; dy <= radius; dy++) {
      const reach = Math.floor(Math.sqrt(radius * radius + radius - dy * dy));
      collector.add(y + dy, x - reach, x + length + reach);
    }
  });
  return collector.runs();
}

/** Adds `pixels` all round, or takes them off if negative. Nothing shrinks away from the picture's edge. */
export function growRuns(runs: Runs, pixels: number, size: Size): Runs {
  if (pixels === 0) return runs;
  if (pixels > 0) return dilate(runs, pixels, size);
  const rim = difference(dilate(runs, 1, size), runs);
  return difference(runs, dilate(rim, -pixels, size));
}
