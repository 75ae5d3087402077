import type { FrameRange } from '../../../common/frames';

/** A stretch of frames, rows or columns that is solved together. Only the result for its core is kept. */
export interface Section {
  core: FrameRange;
  whole: FrameRange;
}

/** Cuts `total` into even cores that start at multiples of `unit`, each with `margin` around it, and none over `longest`. */
export function sectionsOf(total: number, longest: number, margin: number, unit = 1): Section[] {
  const units = Math.ceil(total / unit);
  const count = total <= longest ? 1 : Math.ceil(units / Math.floor((longest - 2 * margin) / unit));
  const edge = (index: number): number => Math.min(total, unit * Math.floor((index * units) / count));
  return Array.from({ length: count }, (_, index) => {
    const [from, to] = [edge(index), edge(index + 1)];
    return {
      core: { from, to },
      whole: { from: Math.max(0, from - margin), to: Math.min(total, to + margin) },
    };
  });
}
