import { offsetAt, withKeyframe, type Offset } from '../../common/masks/keyframes';
import type { Mask, Shape } from '../../common/masks/mask';

function shifted(shape: Shape, { dx, dy }: Offset): Shape {
  const shift = ([x, y]: [number, number]): [number, number] => [x + dx, y + dy];
  switch (shape.kind) {
    case 'stroke':
      return { ...shape, dabs: shape.dabs.map(([x, y, radius]) => [x + dx, y + dy, radius]) };
    case 'rectangle':
      return { ...shape, x: shape.x + dx, y: shape.y + dy };
    case 'lasso':
      return { ...shape, points: shape.points.map(shift) };
    case 'line':
      return { ...shape, from: shift(shape.from), to: shift(shape.to) };
    case 'spans':
      return { ...shape, spans: shape.spans.map((value, i) => value + [dy, dx, 0][i % 3]) };
  }
}

/** A mask with keyframes moves in `frame` alone, by a keyframe there. Any other moves in all its frames. */
export function moved(mask: Mask, frame: number, by: Offset): Mask {
  if (mask.keyframes.length === 0) return movedWhole(mask, by);
  const { dx, dy } = offsetAt(mask.keyframes, frame);
  return { ...mask, keyframes: withKeyframe(mask.keyframes, { frame, dx: dx + by.dx, dy: dy + by.dy }) };
}

/** The mask as it lies in `frame`, with no keyframes. */
export function frozen(mask: Mask, frame: number): Mask {
  return { ...mask, shape: shifted(mask.shape, offsetAt(mask.keyframes, frame)), keyframes: [] };
}

export const hasKeyframe = (mask: Mask, frame: number): boolean =>
  mask.keyframes.some((key) => key.frame === frame);

export function keyframed(mask: Mask, frame: number): Mask {
  return { ...mask, keyframes: withKeyframe(mask.keyframes, { frame, ...offsetAt(mask.keyframes, frame) }) };
}

/** A mask that loses its last keyframe stays where that had put it. */
export function withoutKeyframe(mask: Mask, frame: number): Mask {
  const keyframes = mask.keyframes.filter((key) => key.frame !== frame);
  return keyframes.length > 0 ? { ...mask, keyframes } : frozen(mask, frame);
}

/** The mask moved in all its frames, keyframes and all. */
export const movedWhole = (mask: Mask, by: Offset): Mask => ({ ...mask, shape: shifted(mask.shape, by) });
