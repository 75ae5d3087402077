import { Brush, Ellipsis } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { byOrder } from '../../common/masks/rasterise';
import { CommandItem } from '../commands/command-button';
import { Button } from '../controls/button';
import { EmptyState } from '../controls/empty-state';
import { Menu } from '../controls/menu';
import { Segmented } from '../controls/segmented';
import { useTrailingPlayhead } from '../playback/after-step';
import { useShell } from '../shell/store';
import { Inspector } from './inspector';
import { MaskList } from './mask-list';
import { useMasks } from './store';
import './masks-panel.css';

const EMPTY = { frame: 'No masks in this frame', clip: 'Nothing drawn in this clip' };
const LISTS = { frame: 'This frame', clip: 'Whole clip' };

export function MasksPanel({ clip }: { clip: Clip }): ReactNode {
  const listed = useShell(({ masksListed }) => masksListed);
  const playhead = useTrailingPlayhead();
  const frame = listed === 'frame' ? playhead : null;
  const state = useMasks();
  const masks = useMemo(
    () =>
      frame === null
        ? state.index
            .all()
            .filter(({ finding }) => !finding)
            .sort((a, b) => a.frames.from - b.frames.from || byOrder(a, b))
        : state.index.at(frame).sort(byOrder),
    [state, frame],
  );

  return (
    <>
      <div className="panel-bar row">
        <Segmented
          label="List the masks of"
          options={LISTS}
          value={listed}
          onChange={(masksListed) => useShell.setState({ masksListed })}
        />
        <span className="fill dim figures">{masks.length > 0 && masks.length.toLocaleString('en')}</span>
        <Menu trigger={<Button variant="quiet" icon={Ellipsis} aria-label="More for masks" />}>
          <CommandItem id="masks.selectAll" />
          <CommandItem id="masks.paste" />
          <CommandItem id="masks.import" />
          <CommandItem id="masks.importFolder" />
          <CommandItem id="masks.export" />
        </Menu>
      </div>
      {masks.length > 0 ? (
        <MaskList masks={masks} />
      ) : (
        <EmptyState icon={Brush} title={state.loaded ? EMPTY[listed] : 'Reading the masks…'}>
          Paint over damage and it is repaired at once, or let Lacuna find it for you.
        </EmptyState>
      )}
      {state.selected.length > 0 && <Inspector clip={clip} masks={state.selected} />}
    </>
  );
}
