import { z } from 'zod';
import { FrameIndex } from '../frames';
import { MAX_SIDE } from '../limits';

/** The farthest frame that a reveal takes from. It lies within MAX_REACH, with the frames that tell its motion. */
export const MAX_REVEAL = 96;

const Offset = z.int().min(-MAX_SIDE).max(MAX_SIDE);
const Extent = z.int().min(0).max(MAX_SIDE);

/** A box of one frame as the user retouched it: its planes in the clip's own layout, deflated, in base 64. */
export const ReferencePicture = z.object({
  frame: FrameIndex,
  box: z.object({ x: Extent, y: Extent, width: Extent.min(1), height: Extent.min(1) }),
  samples: z.base64(),
});
export type ReferencePicture = z.infer<typeof ReferencePicture>;

/** Where a mask's pixels are taken from, in place of the automatic repair. */
export const MaskSource = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('clone'), dx: Offset, dy: Offset }),
  /** From so many frames later, or earlier if negative. */
  z.object({ kind: z.literal('reveal'), offset: z.int().min(-MAX_REVEAL).max(MAX_REVEAL) }),
  ReferencePicture.extend({ kind: z.literal('reference') }),
]);
export type MaskSource = z.infer<typeof MaskSource>;

export const Borrow = z.enum(['both', 'earlier', 'later', 'none']);
export type Borrow = z.infer<typeof Borrow>;

/** What a mask may say of its own repair. */
export const Directions = z.object({
  /** The repair extends to the damage's true edge. */
  fit: z.boolean().optional(),
  /** The repair fades out over so many pixels around the mask. */
  feather: z.int().min(0).max(64).optional(),
  borrow: Borrow.optional(),
  /** In place of the clip's. */
  grain: z.number().min(0).max(1).optional(),
  source: MaskSource.optional(),
});
export type Directions = z.infer<typeof Directions>;

export const hasDirections = ({ fit, feather, borrow = 'both', grain, source }: Directions): boolean =>
  !!fit || !!feather || borrow !== 'both' || grain !== undefined || !!source;
