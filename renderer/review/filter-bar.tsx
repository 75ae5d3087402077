import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { Segmented } from '../controls/segmented';
import { Select } from '../controls/select';
import { KIND_NAMES } from '../find/kinds';
import { Sensitivity } from '../find/sensitivity';
import type { Scope } from '../playback/ranges';
import { SIZES, useFilters } from './store';

const REVIEWS = { unreviewed: 'To review', accepted: 'Accepted', rejected: 'Rejected' };
const ORDERS = { confidence: 'Least confident first', size: 'Largest first', frame: 'In order of time' };

export function FilterBar({ clip }: { clip: Clip }): ReactNode {
  const { review, kind, size, scope, order } = useFilters();
  const set = useFilters.setState;
  const scopes = {
    clip: 'All shots',
    ...(clip.cuts && { shot: 'This shot' }),
    ...(clip.marked && { range: 'From in to out' }),
    frame: 'This frame',
  } as Record<Scope, string>;
  return (
    <div className="review-filters row">
      <Segmented label="Show" options={REVIEWS} value={review} onChange={(review) => set({ review })} />
      <Select
        label="Kind"
        options={{ any: 'Any kind', ...KIND_NAMES }}
        value={kind}
        onChange={(kind) => set({ kind })}
      />
      <Select label="Size" options={SIZES} value={size} onChange={(size) => set({ size })} />
      <Select label="Shot" options={scopes} value={scope} onChange={(scope) => set({ scope })} />
      <Select label="Order" options={ORDERS} value={order} onChange={(order) => set({ order })} />
      <span className="threshold row">
        <span className="dim">Sensitivity</span>
        <Sensitivity clip={clip} />
      </span>
    </div>
  );
}
