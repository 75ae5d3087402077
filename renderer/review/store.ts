import { create } from 'zustand';
import type { FindingQuery } from '../../common/api/findings';
import type { Clip } from '../../common/api/state';
import type { FindingKind } from '../../common/masks/mask';
import type { Review } from '../../common/masks/review';
import { rangeOf, type Scope } from '../playback/ranges';
import { pause } from '../playback/store';
import { openDialog } from '../shell/store';

export const SIZES = { any: 'Any size', small: 'Small', medium: 'Medium', large: 'Large' };

/** Where small ends and large begins, as the side of a square of that area over the picture's height. */
const SIZE_LIMITS = [1 / 100, 1 / 30];

export interface Filters {
  review: Review;
  kind: FindingKind | 'any';
  size: keyof typeof SIZES;
  scope: Scope;
  order: FindingQuery['order'];
}

const FIRST: Filters = { review: 'unreviewed', kind: 'any', size: 'any', scope: 'clip', order: 'confidence' };

/** Kept from one sitting to the next, so that a look at a frame does not lose the place. */
export const useFilters = create(() => FIRST);

/** With `filters`, starts afresh from those. */
export function openReview(filters?: Partial<Filters>): void {
  if (filters) useFilters.setState({ ...FIRST, ...filters });
  pause();
  openDialog('review');
}

export function queryOf(
  { review, kind, size, scope, order }: Filters,
  clip: Clip,
  frame: number,
): FindingQuery {
  const [small, large] = SIZE_LIMITS.map(
    (side) => Math.round(Math.max(360, clip.info.layout.height) * side) ** 2,
  );
  const sizes = {
    any: {},
    small: { largest: small },
    medium: { smallest: small + 1, largest: large },
    large: { smallest: large + 1 },
  };
  const range = scope === 'range' ? clip.marked : rangeOf(scope, clip, frame);
  return {
    review,
    order,
    ...sizes[size],
    ...(kind !== 'any' && { kind }),
    ...(range && typeof range !== 'string' && { range }),
  };
}
