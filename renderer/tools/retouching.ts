import { strokeTool } from './drawing';
import type { Tool } from './gesture';

/** Enough to hide the seam of a copy. */
const FEATHER = 2;

/**
 * The first press, or one with Shift, picks the place to copy from. The first stroke after that fixes the offset,
 * and later strokes keep it.
 */
export const clone: Tool = (start, context) => {
  const { cloning } = context;
  if (start.shift || !cloning) return { move() {}, outcome: () => ({ cloning: { from: start } }) };
  const { dx, dy } = cloning.offset ?? {
    dx: Math.round(cloning.from.x - start.x),
    dy: Math.round(cloning.from.y - start.y),
  };
  const stroke = strokeTool('Clone stroke', 'damage', () => ({
    source: { kind: 'clone', dx, dy },
    feather: FEATHER,
  }))(start, context);
  let from = { x: start.x + dx, y: start.y + dy };
  return {
    move(pointer) {
      from = { x: pointer.x + dx, y: pointer.y + dy };
      stroke.move(pointer);
    },
    outcome: () => ({ ...stroke.outcome(), cloning: { from, offset: { dx, dy } } }),
  };
};

export const reveal = strokeTool('Reveal stroke', 'damage', ({ revealOffset = -1 }) => ({
  source: { kind: 'reveal', offset: revealOffset },
  feather: FEATHER,
}));
