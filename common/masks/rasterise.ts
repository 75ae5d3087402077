import type { Size } from '../geometry';
import { fillShape } from './fill';
import { growRuns } from './grow';
import { offsetAt } from './keyframes';
import type { Mask } from './mask';
import { isRepaired, reviewOf } from './review';
import { difference, NO_RUNS, union, type Runs } from './runs';

export const coversFrame = ({ frames }: Mask, frame: number): boolean =>
  frames.from <= frame && frame < frames.to;

export const hasEffect = ({ hidden, finding }: Mask): boolean =>
  !hidden && (!finding || isRepaired(finding.kind, reviewOf(finding)));

/** Whether the mask makes any pixel change. */
export const marksDamage = (mask: Mask): boolean =>
  hasEffect(mask) && mask.role !== 'erase' && mask.role !== 'protect' && mask.role !== 'search';

/** From the lowest mask to the highest. Ties go by id, so that the order of the list never matters. */
export const byOrder = (a: Mask, b: Mask): number =>
  a.order - b.order || Number(a.id > b.id) - Number(a.id < b.id);

/** Masks are never changed in place, so one that stands still is filled once for all its frames. */
const lastFilled = new WeakMap<Mask, { placement: string; runs: Runs }>();

/**
 * The pixels that one mask covers in `frame`, whatever its role, even if it is hidden or rejected.
 * The result is shared between calls: neither change nor transfer it.
 */
export function rasteriseMask(mask: Mask, frame: number, size: Size): Runs {
  if (!coversFrame(mask, frame)) return NO_RUNS;
  const offset = offsetAt(mask.keyframes, frame);
  const placement = `${offset.dx} ${offset.dy} ${size.width} ${size.height}`;
  const last = lastFilled.get(mask);
  if (last?.placement === placement) return last.runs;
  const runs = growRuns(fillShape(mask.shape, offset, size), mask.grow, size);
  if (mask.frames.to - mask.frames.from > 1) lastFilled.set(mask, { placement, runs });
  return runs;
}

/** Joins halves, so that hundreds of specks do not each sweep over all the others. */
export function unionOf(sets: readonly Runs[]): Runs {
  if (sets.length < 2) return sets[0] ?? NO_RUNS;
  const half = sets.length >> 1;
  return union(unionOf(sets.slice(0, half)), unionOf(sets.slice(half)));
}

/** What the masks of one role cover, less what the erasers above them clear. */
function layer(masks: readonly Mask[], role: Mask['role'], frame: number, size: Size): Runs {
  const stack = masks.filter((mask) => coversFrame(mask, frame) && hasEffect(mask)).sort(byOrder);
  let laid: Runs[] = [];
  for (const mask of stack) {
    if (mask.role === role) laid.push(rasteriseMask(mask, frame, size));
    else if (mask.role === 'erase' && laid.length > 0)
      laid = [difference(unionOf(laid), rasteriseMask(mask, frame, size))];
  }
  return unionOf(laid);
}

/** The pixels of `frame` that must never change. */
export function protectedRuns(masks: readonly Mask[], frame: number, size: Size): Runs {
  return layer(masks, 'protect', frame, size).slice();
}

/** The pixels of `frame` to which a search keeps. If there are none, it looks everywhere. */
export function searchedRuns(masks: readonly Mask[], frame: number, size: Size): Runs {
  return layer(masks, 'search', frame, size).slice();
}

/** The pixels of `frame` from which an overlay may be taken off. */
export function overlayRuns(masks: readonly Mask[], frame: number, size: Size): Runs {
  return difference(layer(masks, 'overlay', frame, size), layer(masks, 'protect', frame, size));
}

/** The damaged pixels of `frame`. */
export function rasterise(masks: readonly Mask[], frame: number, size: Size): Runs {
  return difference(layer(masks, 'damage', frame, size), layer(masks, 'protect', frame, size));
}
