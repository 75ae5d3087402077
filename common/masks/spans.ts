import type { Size } from '../geometry';
import { MAX_SIDE } from '../limits';
import type { Shape } from './mask';
import { forEachSpan, type Runs } from './runs';

export type SpansShape = Extract<Shape, { kind: 'spans' }>;

/** A span packs into one number, start above length, so that a plain numeric sort orders them. */
const LENGTH_LIMIT = 2 * MAX_SIDE;

/** Gathers pieces of rows, in any order and with any overlap, and clips them to the picture. */
export class SpanCollector {
  private readonly packed: number[] = [];

  constructor(readonly size: Size) {}

  /** Adds the pixels of row `y` from `left` up to, but not including, `right`. */
  add(y: number, left: number, right: number): void {
    const { width, height } = this.size;
    const from = Math.max(0, left);
    const length = Math.min(width, right) - from;
    if (y >= 0 && y < height && length > 0) this.packed.push((y * width + from) * LENGTH_LIMIT + length);
  }

  runs(): Runs {
    const runs: number[] = [];
    let end = -1;
    for (const span of new Float64Array(this.packed).sort()) {
      const start = Math.floor(span / LENGTH_LIMIT);
      if (start > end) runs.push(start, 0);
      end = Math.max(end, start + (span - start * LENGTH_LIMIT));
      runs[runs.length - 1] = end - runs[runs.length - 2];
    }
    return new Uint32Array(runs);
  }
}

export function shapeOfRuns(runs: Runs, width: number): SpansShape {
  const spans: number[] = [];
  forEachSpan(runs, width, (y, x, length) => spans.push(y, x, length));
  return { kind: 'spans', spans };
}

export function runsOfSpans(spans: readonly number[], size: Size, dx = 0, dy = 0): Runs {
  const collector = new SpanCollector(size);
  for (let i = 0; i < spans.length; i += 3) {
    const left = spans[i + 1] + dx;
    collector.add(spans[i] + dy, left, left + spans[i + 2]);
  }
  return collector.runs();
}
