import { ChevronLeft, ChevronRight, CircleCheck, Ellipsis } from 'lucide-react';
import { useCallback, useEffect, useMemo, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { Clip } from '../../common/api/state';
import { boundsOf } from '../../common/masks/bounds';
import type { Mask } from '../../common/masks/mask';
import { rasteriseMask } from '../../common/masks/rasterise';
import type { Review } from '../../common/masks/review';
import { commandFor } from '../commands/keys';
import { Button } from '../controls/button';
import { Dialog } from '../controls/dialog';
import { EmptyState } from '../controls/empty-state';
import { formatCount } from '../controls/format';
import { Menu, MenuItem } from '../controls/menu';
import { Segmented } from '../controls/segmented';
import { useScreenArea } from '../controls/use-screen-area';
import { host } from '../host';
import { editMasks } from '../masks/store';
import { showFailure } from '../notices/store';
import { playhead, seek } from '../playback/store';
import { closeDialog } from '../shell/store';
import { showBox } from '../viewer/store';
import { Cell } from './cell';
import { FilterBar } from './filter-bar';
import { Sheet } from './sheet';
import { queryOf, useFilters } from './store';
import './review-sheet.css';

/** The least room for a cell, in CSS pixels. */
const CELL = { width: 150, height: 150 };
const BLINK_MS = 450;
const SHOWN = { blink: 'Blink', before: 'Before', after: 'After' };
type Shown = keyof typeof SHOWN;
const KEYS: Record<string, Review> = { a: 'accepted', r: 'rejected', u: 'unreviewed' };

/** Which of the two crops is on top. All cells turn together, so that the eye can rest on any. */
function useSide(shown: Shown): 'before' | 'after' {
  const [beat, setBeat] = useState(false);
  useEffect(() => {
    const timer = shown === 'blink' ? setInterval(() => setBeat((beat) => !beat), BLINK_MS) : undefined;
    return () => clearInterval(timer);
  }, [shown]);
  return shown === 'blink' ? (beat ? 'after' : 'before') : shown;
}

function goTo(mask: Mask, { info: { layout } }: Clip): void {
  const box = boundsOf(rasteriseMask(mask, mask.frames.from, layout), layout.width);
  closeDialog();
  seek(mask.frames.from);
  if (box) showBox(box);
}

export function ReviewSheet({ clip }: { clip: Clip }): ReactNode {
  const [sheet] = useState(() => new Sheet(host, clip.id, (label, put) => editMasks(label, { put })));
  const { page, before, after, active, crops, failure } = useStore(sheet.store);
  const filters = useFilters();
  const [shown, setShown] = useState<Shown>(() =>
    matchMedia('(prefers-reduced-motion: reduce)').matches ? 'before' : 'blink',
  );
  const side = useSide(shown);
  const [room, area] = useScreenArea<HTMLDivElement>();
  const grid = useRef<HTMLDivElement>(null);
  const [columns, rows] = (['width', 'height'] as const).map((axis) =>
    Math.max(1, Math.floor((area?.[axis] ?? 0) / CELL[axis])),
  );
  const cells = area ? Math.min(500, columns * rows) : 0;
  const asked = JSON.stringify(queryOf(filters, clip, playhead()));
  const query = useMemo(() => JSON.parse(asked) as ReturnType<typeof queryOf>, [asked]);

  useEffect(() => {
    if (cells > 0) void sheet.show(query, cells);
    return () => sheet.close();
  }, [sheet, query, cells, clip.detect.sensitivity]);
  const hasCells = !!page?.length;
  useEffect(() => {
    if (hasCells && !document.activeElement?.closest('.review-filters')) grid.current?.focus();
  }, [hasCells]);

  function onKeyDown(event: KeyboardEvent): void {
    const { key, target, ctrlKey, metaKey, altKey, shiftKey, repeat } = event;
    const command = commandFor(event);
    const review = !ctrlKey && !metaKey && !altKey && KEYS[key.toLowerCase()];
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
    if ((target as Element).closest('[role=menu]')) return;
    if (command === 'undo' || command === 'redo') sheet.travel(command).catch(showFailure);
    else if (review) void (shiftKey ? repeat || sheet.decidePage(review) : sheet.decide(review));
    else if (target !== grid.current) return;
    else if (step) sheet.activate(active + step);
    else if (key === 'PageUp' || key === 'PageDown') void sheet.turn(key === 'PageUp' ? -1 : 1);
    else if (key === ' ') setShown(({ blink: 'before', before: 'after', after: 'blink' } as const)[shown]);
    else if (key === 'Enter' && page?.[active]) goTo(page[active], clip);
    else return;
    event.preventDefault();
    grid.current?.focus();
  }

  const decideAll = (review: Review): Promise<void> => sheet.decideAll(review).catch(showFailure);
  const onChoose = useCallback((index: number) => sheet.activate(index), [sheet]);
  const onOpen = useCallback((mask: Mask) => goTo(mask, clip), [clip]);
  const total = before + (page?.length ?? 0) + after;
  const filtered = filters.kind !== 'any' || filters.size !== 'any' || filters.scope !== 'clip';
  const figure = (count: number): string => count.toLocaleString('en');

  const actions = (
    <>
      <Segmented label="Picture" options={SHOWN} value={shown} onChange={setShown} />
      <span className="side dim" aria-hidden>
        {shown === 'blink' && hasCells && SHOWN[side]}
      </span>
      <span className="fill" />
      <Button
        variant="quiet"
        icon={ChevronLeft}
        aria-label="Previous page"
        disabled={before === 0}
        onClick={() => sheet.turn(-1)}
      />
      <span className="dim figures">
        {hasCells && `${figure(before + 1)}–${figure(total - after)} of ${figure(total)}`}
      </span>
      <Button
        variant="quiet"
        icon={ChevronRight}
        aria-label="Next page"
        disabled={after === 0}
        onClick={() => sheet.turn(1)}
      />
      <span className="fill" />
      <Button repeats disabled={!hasCells} onClick={() => sheet.decide('rejected')}>
        Reject <kbd>R</kbd>
      </Button>
      <Button repeats variant="primary" disabled={!hasCells} onClick={() => sheet.decide('accepted')}>
        Accept <kbd>A</kbd>
      </Button>
      <Menu
        trigger={
          <Button variant="quiet" icon={Ellipsis} aria-label="More for findings" disabled={!hasCells} />
        }
      >
        <MenuItem onSelect={() => sheet.decidePage('accepted')}>
          Accept the rest of this page <span className="dim">Shift+A</span>
        </MenuItem>
        <MenuItem onSelect={() => sheet.decidePage('rejected')}>
          Reject the rest of this page <span className="dim">Shift+R</span>
        </MenuItem>
        <MenuItem onSelect={() => decideAll('accepted')}>Accept all that match</MenuItem>
        <MenuItem onSelect={() => decideAll('rejected')}>Reject all that match</MenuItem>
      </Menu>
      <span className="divider" />
      <Button onClick={closeDialog}>Done</Button>
    </>
  );

  return (
    <Dialog
      title="Review findings"
      width={1800}
      onClose={closeDialog}
      onKeyDown={onKeyDown}
      actions={actions}
    >
      <FilterBar clip={clip} />
      <div ref={room} className="review-room">
        <div
          ref={grid}
          className="review-grid"
          style={{ gridTemplate: `repeat(${rows}, minmax(0, 1fr)) / repeat(${columns}, minmax(0, 1fr))` }}
          hidden={page?.length === 0}
          role="listbox"
          aria-label={formatCount(total, 'finding')}
          aria-busy={!page || page.some(({ id }) => !crops.has(id))}
          aria-activedescendant={hasCells ? `finding-${active}` : undefined}
          data-side={side}
          tabIndex={0}
        >
          {page?.map((mask, index) => (
            <Cell
              key={mask.id}
              crop={crops.get(mask.id)}
              active={index === active}
              {...{ mask, index, onChoose, onOpen }}
            />
          ))}
        </div>
        {page?.length === 0 && (
          <EmptyState
            icon={CircleCheck}
            title={
              filters.review === 'unreviewed' ? 'Nothing left to review' : `Nothing is ${filters.review}`
            }
          >
            {failure ??
              (filtered
                ? 'Other kinds, sizes or shots may have more.'
                : 'A higher sensitivity may show fainter damage.')}
          </EmptyState>
        )}
      </div>
    </Dialog>
  );
}
