import { z } from 'zod';
import { FrameRange } from '../frames';

/** Findings as a project stores them. As masks, those of a whole reel would not fit in a message. */
export const PackedFindings = z.object({
  /** Unreviewed findings of less confidence are left out. */
  threshold: z.number(),
  pages: z.array(
    z.object({
      /** Holds the frames of all its findings. */
      frames: FrameRange,
      /** A list of masks, as JSON in gzip. */
      bytes: z.custom<Uint8Array>((bytes) => ArrayBuffer.isView(bytes)),
    }),
  ),
});
export type PackedFindings = z.infer<typeof PackedFindings>;
