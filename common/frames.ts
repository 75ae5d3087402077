import { z } from 'zod';

/** An index into a clip's list of timestamps, from 0. */
export const FrameIndex = z.int().nonnegative();

/** Frames `from` up to, but not including, `to`. */
export const FrameRange = z
  .object({ from: FrameIndex, to: FrameIndex })
  .refine(({ from, to }) => from < to, 'The range is empty');
export type FrameRange = z.infer<typeof FrameRange>;

/** The frames that start a shot. Work that is not given them detects them. */
export const Cuts = z.array(FrameIndex).optional();

export const contains = ({ from, to }: FrameRange, frame: number): boolean => from <= frame && frame < to;
export const overlap = (a: FrameRange, b: FrameRange): boolean => a.from < b.to && b.from < a.to;

/** The same frames, as few ranges in rising order. */
export function mergedRanges(ranges: readonly FrameRange[]): FrameRange[] {
  const merged: FrameRange[] = [];
  for (const { from, to } of [...ranges].sort((a, b) => a.from - b.from)) {
    const last = merged.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else merged.push({ from, to });
  }
  return merged;
}

export const widened = ({ from, to }: FrameRange, reach: number): FrameRange => ({
  from: from - reach,
  to: to + reach,
});

/** The part of a range that lies in a clip of `length` frames. */
export const withinClip = ({ from, to }: FrameRange, length: number): FrameRange => ({
  from: Math.max(0, from),
  to: Math.min(length, to),
});

export function* indicesOf({ from, to }: FrameRange): Generator<number> {
  for (let index = from; index < to; index++) yield index;
}
