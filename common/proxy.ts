import type { Size } from './geometry';

// A proxy is a small JPEG of every frame of a clip, shown while the frame itself is being decoded. It lies in the
// cache in segments. A segment's file starts with one 32-bit offset for each of its frames and one for their end.

export const SEGMENT_FRAMES = 250;
const MOST_PIXELS = 150_000;

/** By how much the width and the height are divided, and rounded up. */
export const proxyShrink = ({ width, height }: Size): number =>
  Math.max(2, Math.ceil(Math.sqrt((width * height) / MOST_PIXELS)));

export const segmentPath = (stem: string, segment: number): string => `${stem}-${segment}.proxy`;
