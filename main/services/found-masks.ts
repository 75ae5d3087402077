import { overlap, type FrameRange } from '../../common/frames';
import type { FindingKind, Mask, MaskChange } from '../../common/masks/mask';
import { reviewOf } from '../../common/masks/review';
import { findingIds } from '../projects/finding-pages';

export interface Sought {
  range: FrameRange;
  kinds: readonly FindingKind[];
}

/** An unreviewed finding of the frames and the kinds that are sought: the new search takes its place. */
export function isReplacedBySearch({ finding, frames }: Mask, { range, kinds }: Sought): boolean {
  return (
    !!finding && reviewOf(finding) === 'unreviewed' && kinds.includes(finding.kind) && overlap(frames, range)
  );
}

function partsOutside(mask: Mask, range: FrameRange): Mask[] {
  const before = { from: mask.frames.from, to: range.from };
  const after = { from: range.to, to: mask.frames.to };
  return [before, after].filter(({ from, to }) => from < to).map((frames) => ({ ...mask, frames }));
}

const standsStill = ({ finding, keyframes }: Mask): boolean =>
  keyframes.length === 0 &&
  (finding?.kind === 'pixels' || finding?.kind === 'overlay' || finding?.kind === 'scratch');

/** A dead pixel or a logo is one thing to review, in however many pieces the clip was searched. */
function joinedInTime(masks: Mask[]): Mask[] {
  const joined = masks.filter((mask) => !standsStill(mask));
  const latest = new Map<string, Mask>();
  for (const mask of masks.filter(standsStill).sort((a, b) => a.frames.from - b.frames.from)) {
    const key = JSON.stringify([mask.finding?.kind, mask.role, mask.grow, mask.hidden, mask.shape]);
    const earlier = latest.get(key);
    if (earlier?.frames.to === mask.frames.from) earlier.frames = { ...earlier.frames, to: mask.frames.to };
    else latest.set(key, joined[joined.push({ ...mask }) - 1]);
  }
  return joined;
}

/**
 * Puts `found` in the place of what it replaces among `masks`, which are those of the range and the frame on either side.
 * Findings lie under all that was painted, so that what the user erased of one stays erased after a new search.
 */
export function withFindings(masks: Mask[], found: Mask[], sought: Sought): MaskChange {
  const { range, kinds } = sought;
  const widened = { kinds, range: { from: range.from - 1, to: range.to + 1 } };
  const continued = (mask: Mask): boolean => standsStill(mask) && isReplacedBySearch(mask, widened);
  const replaced = masks.filter((mask) => isReplacedBySearch(mask, sought) || continued(mask));
  const order = masks.reduce((lowest, mask) => (mask.finding ? lowest : Math.min(lowest, mask.order)), 0) - 1;
  const kept = replaced.flatMap((mask) => (overlap(mask.frames, range) ? partsOutside(mask, range) : mask));
  const idAt = findingIds();
  return {
    remove: replaced.map(({ id }) => id),
    put: joinedInTime(kept.concat(found)).map((mask) => ({ ...mask, id: idAt(mask.frames.from), order })),
  };
}
