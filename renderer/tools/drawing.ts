import type { Directions } from '../../common/masks/directions';
import type { Mask, Shape } from '../../common/masks/mask';
import { rasteriseMask } from '../../common/masks/rasterise';
import { intersection } from '../../common/masks/runs';
import {
  boxBetween,
  distance,
  dragTool,
  type Outcome,
  type Pointer,
  type Tool,
  type ToolContext,
} from './gesture';

/** The lightest touch of a pen still paints with this share of the brush's width. */
const LIGHTEST = 0.2;

const tidy = (value: number): number => Math.round(value * 100) / 100;
const pointOf = ({ x, y }: Pointer): [number, number] => [tidy(x), tidy(y)];

/** Nothing, if the shape misses the picture, or is an eraser that has nothing to erase. */
function drawn(
  label: string,
  role: Mask['role'],
  shape: Shape,
  context: ToolContext,
  directions: Directions = {},
): Outcome {
  const { fresh, frame, picture, masks } = context;
  const mask: Mask = { ...fresh, role, shape, keyframes: [], grow: 0, hidden: false, ...directions };
  const runs = rasteriseMask(mask, frame, picture);
  const erases = (other: Mask): boolean =>
    other.role !== 'erase' && intersection(runs, rasteriseMask(other, frame, picture)).length > 0;
  const inVain = role === 'erase' && fresh.frames.to - fresh.frames.from === 1 && !masks.some(erases);
  return runs.length === 0 || inVain ? {} : { edit: { label, put: [mask] }, select: [mask.id] };
}

/** Keeps the pointer's path, at points at least `spacing` apart, and always its latest point. */
function pathTool(
  spacing: (context: ToolContext) => number,
  outcomeOf: (path: Pointer[], context: ToolContext) => Outcome,
): Tool {
  return (start, context) => {
    const path = [start];
    let tip: Pointer[] = [];
    return {
      move(pointer) {
        const last = path[path.length - 1];
        const differs =
          distance(last, pointer) >= spacing(context) || pointer.pressure > last.pressure + 0.05;
        if (differs) path.push(pointer);
        tip = differs ? [] : [pointer];
      },
      outcome: () => outcomeOf([...path, ...tip], context),
    };
  };
}

function dabOf(pointer: Pointer, size: number): [number, number, number] {
  const radius = tidy((size / 2) * (LIGHTEST + (1 - LIGHTEST) * pointer.pressure));
  // A dab this small could fall between the pixels' centres.
  if (radius < 0.75) return [Math.floor(pointer.x) + 0.5, Math.floor(pointer.y) + 0.5, 0.55];
  return [...pointOf(pointer), radius];
}

export const strokeTool = (
  label: string,
  role: Mask['role'],
  directionsOf?: (context: ToolContext) => Directions,
): Tool =>
  pathTool(
    ({ size }) => Math.max(0.5, size / 6),
    (path, context) =>
      drawn(
        label,
        role,
        { kind: 'stroke', dabs: path.map((pointer) => dabOf(pointer, context.size)) },
        context,
        directionsOf?.(context),
      ),
  );

export const brush = strokeTool('Brush stroke', 'damage', ({ fit }) => (fit ? { fit } : {}));
export const eraser = strokeTool('Eraser stroke', 'erase');
export const protect = strokeTool('Protect stroke', 'protect');

export const lasso = pathTool(
  ({ slack }) => slack / 2,
  (path, context) =>
    path.length < 3 ? {} : drawn('Lasso', 'damage', { kind: 'lasso', points: path.map(pointOf) }, context),
);

const boxTool = (label: string, role: Mask['role']): Tool =>
  dragTool(({ start, end, dragged }, context) =>
    dragged ? drawn(label, role, { kind: 'rectangle', ...boxBetween(start, end) }, context) : {},
  );

export const rectangle = boxTool('Rectangle', 'damage');
export const overlay = boxTool('Logo or stamp', 'overlay');
export const searchRegion = boxTool('Search region', 'search');

/** Shift keeps the line upright or level. A click draws it from top to bottom, as most scratches run. */
export const line = dragTool(({ start, end, dragged }, context) => {
  const [from, to] = [pointOf(start), pointOf(end)];
  const axis = Math.abs(to[0] - from[0]) < Math.abs(to[1] - from[1]) ? 0 : 1;
  if (!dragged) [from[1], to[0], to[1]] = [0, from[0], context.picture.height];
  else if (end.shift) to[axis] = from[axis];
  return drawn('Scratch line', 'damage', { kind: 'line', from, to, width: context.size }, context);
});
