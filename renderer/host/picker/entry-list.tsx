import { useVirtualizer } from '@tanstack/react-virtual';
import { File, Folder } from 'lucide-react';
import { useId, useRef, useState, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';
import type { FolderEntry } from '../../../common/api/files';
import { formatBytes } from '../../controls/format';

const ROW_HEIGHT = 28;

interface EntryListProps {
  entries: FolderEntry[];
  selected: FolderEntry[];
  multiple: boolean;
  onSelect(entries: FolderEntry[]): void;
  onActivate(entry: FolderEntry): void;
}

/** Draws only the rows in sight: a folder of scanned frames may hold a hundred thousand. */
export function EntryList({ entries, selected, multiple, onSelect, onActivate }: EntryListProps): ReactNode {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [{ anchor, cursor }, setFocus] = useState({ anchor: -1, cursor: -1 });
  // eslint-disable-next-line react-hooks/incompatible-library -- nothing here is memoised
  const rows = useVirtualizer({
    count: entries.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });

  function moveTo(index: number, { shiftKey, ctrlKey, metaKey }: KeyboardEvent | MouseEvent): void {
    const entry = entries[index];
    if (!entry) return;
    const from = multiple && shiftKey && anchor >= 0 ? anchor : index;
    setFocus({ anchor: from, cursor: index });
    rows.scrollToIndex(index);
    if (!multiple || !(ctrlKey || metaKey))
      onSelect(entries.slice(Math.min(from, index), Math.max(from, index) + 1));
    else
      onSelect(selected.includes(entry) ? selected.filter((other) => other !== entry) : [...selected, entry]);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const target = { ArrowDown: cursor + 1, ArrowUp: cursor - 1, Home: 0, End: entries.length - 1 }[
      event.key
    ];
    if (target !== undefined) moveTo(target, event);
    else if (event.key === 'Enter' && selected.length === 1) onActivate(selected[0]);
    else return;
    event.preventDefault();
  }

  return (
    <div
      ref={scroller}
      className="picker-entries"
      role="listbox"
      aria-label="Files and folders"
      aria-multiselectable={multiple}
      aria-activedescendant={cursor >= 0 ? `${id}-${cursor}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: rows.getTotalSize() }}>
        {rows.getVirtualItems().map(({ index, start }) => {
          const entry = entries[index];
          return (
            <div
              key={entry.path}
              id={`${id}-${index}`}
              className="row"
              style={{ top: start, height: ROW_HEIGHT }}
              role="option"
              aria-selected={selected.includes(entry)}
              onClick={(event) => moveTo(index, event)}
              onDoubleClick={() => onActivate(entry)}
            >
              {entry.size === null ? <Folder aria-hidden /> : <File aria-hidden />}
              <span className="fill truncate">{entry.name}</span>
              {entry.size !== null && <span className="dim figures">{formatBytes(entry.size)}</span>}
            </div>
          );
        })}
      </div>
    </div>
  );
}
