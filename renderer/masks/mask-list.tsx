import { useVirtualizer } from '@tanstack/react-virtual';
import { Eye, EyeOff } from 'lucide-react';
import { useEffect, useMemo, useRef, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';
import type { Mask } from '../../common/masks/mask';
import { coversFrame } from '../../common/masks/rasterise';
import { clamp } from '../../common/numbers';
import { formatRange } from '../controls/format';
import { playhead, seek } from '../playback/store';
import { toggleHidden } from './actions';
import { appearanceOf, placeOf } from './appearance';
import { selectMasks, useMasks } from './store';

const ROW_HEIGHT = 30;

function Row({ mask }: { mask: Mask }): ReactNode {
  const { name, icon: Icon, tone } = appearanceOf(mask);
  const toggle = (event: MouseEvent): void => {
    event.stopPropagation();
    toggleHidden([mask]);
  };
  return (
    <>
      <Icon style={{ color: mask.hidden ? 'var(--text-dim)' : `var(--mask-${tone})` }} />
      <span className="fill truncate">
        {name}{' '}
        <span className="note figures">{mask.hidden ? 'hidden' : `at ${placeOf(mask).join(', ')}`}</span>
      </span>
      <span className="dim figures">{formatRange(mask.frames)}</span>
      {/* For the pointer alone: the keyboard has a command for it. */}
      <span className="eye" aria-hidden onClick={toggle}>
        {mask.hidden ? <EyeOff /> : <Eye />}
      </span>
    </>
  );
}

export function MaskList({ masks }: { masks: Mask[] }): ReactNode {
  const selected = useMasks((state) => state.selected);
  const ids = useMemo(() => new Set(selected.map(({ id }) => id)), [selected]);
  const active = masks.findIndex(({ id }) => id === selected.at(-1)?.id);
  const scroller = useRef<HTMLDivElement>(null);
  // eslint-disable-next-line react-hooks/incompatible-library -- the build does not use React's compiler
  const rows = useVirtualizer({
    count: masks.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
  });
  useEffect(() => {
    if (active >= 0) rows.scrollToIndex(active);
  }, [rows, active]);

  function choose(position: number, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): void {
    const mask = masks[position];
    const others = [...ids].filter((id) => id !== mask.id);
    if (ctrlKey || metaKey) return selectMasks(ids.has(mask.id) ? others : [...others, mask.id]);
    const passed = active < 0 ? [] : masks.slice(Math.min(active, position), Math.max(active, position));
    const kept = shiftKey ? [...others, ...passed.filter((other) => other !== mask).map(({ id }) => id)] : [];
    selectMasks([...new Set(kept), mask.id]);
    if (!coversFrame(mask, playhead())) seek(mask.frames.from);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const target = { ArrowUp: active - 1, ArrowDown: active + 1, Home: 0, End: masks.length - 1 }[event.key];
    if (target === undefined || event.altKey) return;
    event.preventDefault();
    choose(clamp(target, 0, masks.length - 1), event);
  }

  const visible = rows.getVirtualItems();
  return (
    <div
      ref={scroller}
      className="mask-list"
      role="listbox"
      aria-label="Masks"
      aria-multiselectable
      aria-activedescendant={visible.some(({ index }) => index === active) ? `mask-${active}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: rows.getTotalSize() }}>
        {visible.map(({ index, start }) => (
          <div
            key={index}
            id={`mask-${index}`}
            className="mask-row row"
            style={{ top: start, height: ROW_HEIGHT }}
            role="option"
            aria-selected={ids.has(masks[index].id)}
            aria-setsize={masks.length}
            aria-posinset={index + 1}
            onClick={(event) => choose(index, event)}
          >
            <Row mask={masks[index]} />
          </div>
        ))}
      </div>
    </div>
  );
}
