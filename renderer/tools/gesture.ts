import type { FrameRange } from '../../common/frames';
import type { Box, Size } from '../../common/geometry';
import type { Mask } from '../../common/masks/mask';

/** A pointer over the picture, in the picture's pixels. */
export interface Pointer {
  x: number;
  y: number;
  /** 0 to 1. A mouse always gives 1. */
  pressure: number;
  shift: boolean;
}

/** Where the clone brush copies from, and by what offset once a stroke has fixed that. */
export interface Cloning {
  from: { x: number; y: number };
  offset?: { dx: number; dy: number };
}

/** All that a tool may know, as it stood when the pointer went down. */
export interface ToolContext {
  picture: Size;
  frame: number;
  /** The masks on screen. */
  masks: Mask[];
  selected: string[];
  /** What a new mask is given. */
  fresh: { id: string; order: number; frames: FrameRange };
  /** The width of the brush or the line. */
  size: number;
  /** How far the pointer may slip, or miss, and still click. */
  slack: number;
  /** Whether the brush's strokes extend to the damage's true edge. */
  fit?: boolean;
  cloning?: Cloning;
  /** How many frames later the reveal brush takes its pixels. */
  revealOffset?: number;
}

/** What letting go now would do. The screen shows this, so that what is drawn is what is stored. */
export interface Outcome {
  edit?: { label: string; put: Mask[] };
  select?: string[];
  marquee?: Box;
  cloning?: Cloning;
}

/** One press of the pointer. It changes nothing itself, so to cancel it is to forget it. */
export interface Gesture {
  move(pointer: Pointer): void;
  outcome(): Outcome;
}

export type Tool = (start: Pointer, context: ToolContext) => Gesture;

export const distance = (a: Pointer, b: Pointer): number => Math.hypot(a.x - b.x, a.y - b.y);

/** A tool that cares only where the pointer went down, where it is now, and whether it ever left. */
export function dragTool(
  outcomeOf: (drag: { start: Pointer; end: Pointer; dragged: boolean }, context: ToolContext) => Outcome,
): Tool {
  return (start, context) => {
    const drag = { start, end: start, dragged: false };
    return {
      move(pointer) {
        drag.end = pointer;
        drag.dragged ||= distance(start, pointer) > context.slack;
      },
      outcome: () => outcomeOf(drag, context),
    };
  };
}

/** The whole pixels from one pointer to the other, both included. */
export function boxBetween(a: Pointer, b: Pointer): Box {
  const [x, y] = [Math.floor(Math.min(a.x, b.x)), Math.floor(Math.min(a.y, b.y))];
  return {
    x,
    y,
    width: Math.floor(Math.max(a.x, b.x)) + 1 - x,
    height: Math.floor(Math.max(a.y, b.y)) + 1 - y,
  };
}
