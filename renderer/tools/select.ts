import type { Box } from '../../common/geometry';
import { fillShape } from '../../common/masks/fill';
import type { Mask } from '../../common/masks/mask';
import { byOrder, coversFrame, rasteriseMask } from '../../common/masks/rasterise';
import { isRepaired, reviewOf, withReview } from '../../common/masks/review';
import { intersection } from '../../common/masks/runs';
import { moved, movedWhole } from '../masks/transform';
import { boxBetween, dragTool, type Outcome, type Pointer, type Tool, type ToolContext } from './gesture';

/** The masks that reach into `box`, the highest first. An eraser is unseen, so it counts only once selected. */
function masksIn(box: Box, { masks, selected, frame, picture }: ToolContext): Mask[] {
  const area = fillShape({ kind: 'rectangle', ...box }, { dx: 0, dy: 0 }, picture);
  return masks
    .filter((mask) => selected.includes(mask.id) || (!mask.hidden && mask.role !== 'erase'))
    .filter((mask) => intersection(area, rasteriseMask(mask, frame, picture)).length > 0)
    .sort(byOrder)
    .reverse();
}

function maskAt(pointer: Pointer, context: ToolContext): Mask | undefined {
  const { slack } = context;
  const around = { x: pointer.x - slack, y: pointer.y - slack, width: 2 * slack, height: 2 * slack };
  const under = [...masksIn(boxBetween(pointer, pointer), context), ...masksIn(around, context)];
  // A search region lies around the very findings that one wants to click.
  return under.find(({ role }) => role !== 'search') ?? under[0];
}

function click(mask: Mask, { shift }: Pointer, { selected }: ToolContext): Outcome {
  const others = selected.filter((id) => id !== mask.id);
  if (shift) return { select: selected.includes(mask.id) ? others : [...others, mask.id] };
  const { finding } = mask;
  // A proposal may fill the frame, so a stray click must not decide on it.
  if (!finding || !(finding.rejected || isRepaired(finding.kind, reviewOf(finding))))
    return { select: [mask.id] };
  const { rejected } = finding;
  return {
    edit: {
      label: rejected ? 'Accept finding' : 'Reject finding',
      put: [withReview(mask, rejected ? 'accepted' : 'rejected')],
    },
  };
}

const grab = (mask: Mask): Tool =>
  dragTool(({ start, end, dragged }, context) => {
    if (!dragged) return click(mask, start, context);
    const select = context.selected.includes(mask.id) ? context.selected : [mask.id];
    const by = { dx: Math.round(end.x - start.x), dy: Math.round(end.y - start.y) };
    if (by.dx === 0 && by.dy === 0) return { select };
    const put = context.masks
      .filter((other) => select.includes(other.id) && coversFrame(other, context.frame))
      .map((other) => (end.shift ? movedWhole(other, by) : moved(other, context.frame, by)));
    return { select, edit: { label: put.length === 1 ? 'Move mask' : 'Move masks', put } };
  });

const sweep = dragTool(({ start, end, dragged }, context) => {
  const kept = start.shift ? context.selected : [];
  if (!dragged) return { select: kept };
  const marquee = boxBetween(start, end);
  return { marquee, select: [...new Set([...kept, ...masksIn(marquee, context).map(({ id }) => id)])] };
});

/**
 * A click selects a mask or rejects a finding. A drag moves what it starts on (with Shift, its whole track),
 * or else sweeps up a selection.
 */
export const select: Tool = (start, context) => {
  const mask = maskAt(start, context);
  return (mask ? grab(mask) : sweep)(start, context);
};
