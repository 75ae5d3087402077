import { ChevronDown, CircleDashed } from 'lucide-react';
import type { ReactNode } from 'react';
import { CommandButton, CommandItem } from '../commands/command-button';
import { commandOf } from '../commands/keys';
import { Button } from '../controls/button';
import { formatPercent } from '../controls/format';
import { Menu, MenuItem, MenuSeparator } from '../controls/menu';
import { Segmented } from '../controls/segmented';
import { chooseView, useView, zoomOf, zoomTo, type ViewMode } from './store';

const MODES: ViewMode[] = ['repair', 'sideBySide', 'wipe', 'difference'];
const MODE_NAMES = Object.fromEntries(MODES.map((mode) => [mode, commandOf(`view.${mode}`).label]));

export function ViewModes(): ReactNode {
  const mode = useView((state) => state.mode);
  return (
    <Segmented
      label="View"
      options={MODE_NAMES as Record<ViewMode, string>}
      value={mode}
      onChange={chooseView}
    />
  );
}

export function ViewOptions(): ReactNode {
  const showsOverlay = useView((state) => state.showsOverlay);
  const zoom = useView((state) => formatPercent(zoomOf(state)));
  const trigger = (
    <Button variant="quiet" aria-label={`Zoom ${zoom}`}>
      <span className="figures">{zoom}</span>
      <ChevronDown />
    </Button>
  );
  return (
    <div className="row tight">
      <CommandButton id="view.masks" icon={CircleDashed} pressed={showsOverlay} />
      <Menu trigger={trigger}>
        <CommandItem id="zoom.in" />
        <CommandItem id="zoom.out" />
        <MenuSeparator />
        <CommandItem id="zoom.fit" />
        <CommandItem id="zoom.actual" />
        {[2, 4, 8, 16].map((step) => (
          <MenuItem key={step} onSelect={() => zoomTo(step)}>
            {formatPercent(step)}
          </MenuItem>
        ))}
      </Menu>
    </div>
  );
}
