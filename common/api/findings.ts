import { z } from 'zod';
import { FrameRange } from '../frames';
import { FindingKind, type Mask } from '../masks/mask';
import { REVIEWS } from '../masks/review';
import type { Picture } from '../pictures';

/** Which findings to list, and in what order. Sizes are in pixels. */
export const FindingQuery = z.object({
  review: z.enum(REVIEWS).optional(),
  kind: FindingKind.optional(),
  range: FrameRange.optional(),
  smallest: z.number().nonnegative().optional(),
  largest: z.number().nonnegative().optional(),
  order: z.enum(['confidence', 'size', 'frame']).default('confidence'),
});
export type FindingQuery = z.infer<typeof FindingQuery>;

export interface FindingList {
  /** How many match, listed or not. */
  total: number;
  findings: Mask[];
}

/** A clip's findings in sum. Counts for a frame stop at 255. */
export interface Tally {
  /** For each frame, the findings that are repaired. */
  repaired: Uint8Array;
  /** For each frame, the unreviewed findings that are proposals, or of low confidence. */
  doubtful: Uint8Array;
  unreviewed: number;
  accepted: number;
  rejected: number;
  /** Among the unreviewed, the proposals of each kind. */
  proposed: Partial<Record<FindingKind, number>>;
  belowThreshold: number;
}

/** The picture around a finding, as it is and as it would be if the finding were repaired. */
export interface Crop {
  frame: number;
  before: Picture;
  after: Picture;
}
