import { offsetAt } from '../../common/masks/keyframes';
import type { Mask, Shape } from '../../common/masks/mask';
import { coversFrame } from '../../common/masks/rasterise';
import type { Point } from '../viewer/viewport';
import { dragTool, type Tool } from './gesture';

export interface Handle extends Point {
  /** The shape with this handle moved by so much. */
  drag(dx: number, dy: number): Shape;
}

/** The start and length of a side, with its start (0) or its end (1) moved. The middle (0.5) moves neither. */
function stretched(start: number, length: number, grip: number, by: number): [number, number] {
  const [a, b] = [start + (grip === 0 ? by : 0), start + length + (grip === 1 ? by : 0)];
  return [Math.min(a, b), Math.max(1, Math.abs(b - a))];
}

function handlesOfShape(shape: Shape): Handle[] {
  if (shape.kind === 'line') {
    return (['from', 'to'] as const).map((end) => {
      const [x, y] = shape[end];
      return { x, y, drag: (dx, dy) => ({ ...shape, [end]: [x + dx, y + dy] }) };
    });
  }
  if (shape.kind !== 'rectangle') return [];
  const grips = [0, 0.5, 1].flatMap((across) => [0, 0.5, 1].map((down) => [across, down]));
  return grips
    .filter(([across, down]) => across !== 0.5 || down !== 0.5)
    .map(([across, down]) => ({
      x: shape.x + across * shape.width,
      y: shape.y + down * shape.height,
      drag(dx, dy) {
        const [x, width] = stretched(shape.x, shape.width, across, dx);
        const [y, height] = stretched(shape.y, shape.height, down, dy);
        return { ...shape, x, y, width, height };
      },
    }));
}

/** The handles of a selection, where they lie in `frame`. Only one rectangle or line has any. */
export function handlesOf(selected: Mask[], frame: number): Handle[] {
  if (selected.length !== 1 || !coversFrame(selected[0], frame)) return [];
  const { dx, dy } = offsetAt(selected[0].keyframes, frame);
  return handlesOfShape(selected[0].shape).map((handle) => ({
    ...handle,
    x: handle.x + dx,
    y: handle.y + dy,
  }));
}

/** `tool`, except that a press on a handle of the selected mask reshapes that. */
export function withHandles(tool: Tool): Tool {
  return (start, context) => {
    const selected = context.masks.filter(({ id }) => context.selected.includes(id));
    const handles = handlesOf(selected, context.frame);
    const away = ({ x, y }: Point): number => Math.hypot(x - start.x, y - start.y);
    const [nearest] = [...handles].sort((a, b) => away(a) - away(b));
    const mean = (axis: 'x' | 'y'): number =>
      handles.reduce((sum, handle) => sum + handle[axis], 0) / handles.length;
    // A small shape must still be movable by its middle.
    if (!nearest || away(nearest) > Math.min(1.5 * context.slack, away({ x: mean('x'), y: mean('y') })))
      return tool(start, context);
    return dragTool(({ end }) => {
      const [dx, dy] = [Math.round(end.x - start.x), Math.round(end.y - start.y)];
      const put = [{ ...selected[0], shape: nearest.drag(dx, dy) }];
      return dx === 0 && dy === 0 ? {} : { edit: { label: 'Reshape mask', put } };
    })(start, context);
  };
}
