import { z } from 'zod';

/** An index into a clip's list of timestamps, from 0. */
export const FrameIndex = z.int().nonnegative();

/** Frames `from` up to, but not including, `to`. */
export const FrameRange = z
  .object({ from: FrameIndex, to: FrameIndex })
  .refine(({ from, to }) => from < to, 'The range is empty');
export type FrameRange = z.infer<typeof FrameRange>;
