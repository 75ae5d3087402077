import { z } from 'zod';
import { FrameIndex, FrameRange } from '../frames';
import { MAX_SIDE } from '../limits';
import { Directions } from './directions';

// Positions are in pixels of the picture as shown. The centre of the first pixel is (0.5, 0.5).
const Coordinate = z
  .number()
  .min(-4 * MAX_SIDE)
  .max(4 * MAX_SIDE);
const Length = z
  .number()
  .positive()
  .max(8 * MAX_SIDE);
const Point = z.tuple([Coordinate, Coordinate]);

export const Shape = z.discriminatedUnion('kind', [
  /** Each dab is x, y and a radius, which follows the pen's pressure. */
  z.object({ kind: z.literal('stroke'), dabs: z.array(z.tuple([Coordinate, Coordinate, Length])).min(1) }),
  z.object({ kind: z.literal('rectangle'), x: Coordinate, y: Coordinate, width: Length, height: Length }),
  z.object({ kind: z.literal('lasso'), points: z.array(Point).min(3) }),
  z.object({ kind: z.literal('line'), from: Point, to: Point, width: Length }),
  /** Found or imported pixels, as triples of y, x and length. */
  z.object({
    kind: z.literal('spans'),
    // Checked in place: a schema for each number would be most of the time to open a large project.
    spans: z.custom<number[]>(
      (spans) => Array.isArray(spans) && spans.length % 3 === 0 && spans.every(Number.isSafeInteger),
      'Spans are triples of integers',
    ),
  }),
]);
export type Shape = z.infer<typeof Shape>;

/** The shape's offset in one frame. It moves in a straight line between keyframes and rests beyond them. */
export const Keyframe = z.object({ frame: FrameIndex, dx: Coordinate, dy: Coordinate });
export type Keyframe = z.infer<typeof Keyframe>;

/** `frame` is a whole bad frame, and `overlay` a logo or a stamp that stands in the picture. */
export const FindingKind = z.enum(['dust', 'scratch', 'pixels', 'dropout', 'frame', 'overlay']);
export type FindingKind = z.infer<typeof FindingKind>;

export const Finding = z.object({
  kind: FindingKind,
  /** The probability that it is damage. Format 1 stored none, which counts as 1. */
  confidence: z.number().min(0).max(1).optional(),
  /** A rejected finding has no effect, and keeps later searches off its place. */
  rejected: z.boolean(),
  /** An accepted finding stays, whatever the threshold and through later searches. */
  accepted: z.boolean().optional(),
});
export type Finding = z.infer<typeof Finding>;

export const MaskId = z.string().min(1).max(64);

export const Mask = z.object({
  id: MaskId,
  /** Masks are laid down from the lowest order to the highest. */
  order: z.number(),
  /**
   * `erase` clears the masks below it. `protect` wins over all damage, whatever its order.
   * In a frame that has `search` masks, a search looks nowhere else.
   * Somewhere in an `overlay` mask stands a logo, a stamp or a caption, which is found and taken off.
   */
  role: z.enum(['damage', 'erase', 'protect', 'search', 'overlay']),
  shape: Shape,
  frames: FrameRange,
  keyframes: z.array(Keyframe).default([]),
  /** Pixels added all round; negative shrinks. */
  grow: z.int().min(-64).max(64).default(0),
  /** A hidden mask has no effect. */
  hidden: z.boolean().default(false),
  /** Set on what a search found. */
  finding: Finding.optional(),
  ...Directions.shape,
});
export type Mask = z.infer<typeof Mask>;

/** One undoable step: masks to add or replace, and masks to remove. */
export const MaskChange = z.object({ put: z.array(Mask).default([]), remove: z.array(MaskId).default([]) });
export type MaskChange = z.infer<typeof MaskChange>;
