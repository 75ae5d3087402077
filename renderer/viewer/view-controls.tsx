import { ChevronDown, CircleDashed, SunMedium } from 'lucide-react';
import type { ReactNode } from 'react';
import { CommandButton, CommandItem } from '../commands/command-button';
import { commandOf } from '../commands/keys';
import { Button } from '../controls/button';
import { formatPercent } from '../controls/format';
import { Menu, MenuChoice, MenuItem, MenuSeparator } from '../controls/menu';
import { Segmented } from '../controls/segmented';
import { CHANNELS, describeInspection, FIELDS, GAINS } from './inspection';
import { chooseView, setInspection, useView, zoomOf, zoomTo, type ViewMode } from './store';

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

const GAIN_NAMES = Object.fromEntries(
  GAINS.map((gain) => [String(gain), gain === 1 ? 'No gain' : `Gain ×${gain}`]),
);

function InspectionMenu(): ReactNode {
  const inspection = useView((state) => state.inspection);
  const { gain, channel, field } = inspection;
  const summary = describeInspection(inspection);
  const trigger = (
    <Button
      variant="quiet"
      icon={SunMedium}
      aria-label={summary ? undefined : 'Gain, channel and field'}
      data-active={!!summary}
    >
      {summary}
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuChoice
        label="Gain"
        options={GAIN_NAMES}
        value={String(gain)}
        onChange={(gain) => setInspection({ gain: Number(gain) })}
      />
      <MenuSeparator />
      <MenuChoice
        label="Channel"
        options={CHANNELS}
        value={channel}
        onChange={(channel) => setInspection({ channel })}
      />
      <MenuSeparator />
      <MenuChoice
        label="Field"
        options={FIELDS}
        value={field}
        onChange={(field) => setInspection({ field })}
      />
    </Menu>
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
      <InspectionMenu />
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
