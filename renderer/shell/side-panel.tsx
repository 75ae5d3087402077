import { Tabs } from 'radix-ui';
import type { ComponentType, ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { isUnfinished } from '../../common/api/work-in-hand';
import { ClipsPanel } from '../clips/clips-panel';
import { FindPanel } from '../find/find-panel';
import { MasksPanel } from '../masks/masks-panel';
import { jobsOf, useProject } from '../project/store';
import { QueuePanel } from '../queue/queue-panel';
import { SettingsPanel } from '../settings/settings-panel';
import { FirstSteps } from '../start/first-steps';
import { showPanel, useShell, type PanelName } from './store';
import './side-panel.css';

const PANELS: Record<PanelName, { title: string; Content: ComponentType<{ clip: Clip }> }> = {
  masks: { title: 'Masks', Content: MasksPanel },
  find: { title: 'Find', Content: FindPanel },
  clips: { title: 'Clips', Content: ClipsPanel },
  queue: { title: 'Queue', Content: QueuePanel },
  settings: { title: 'Settings', Content: SettingsPanel },
};

export function SidePanel({ clip }: { clip: Clip }): ReactNode {
  const { panel, panelOpen } = useShell();
  const queued = useProject((state) => jobsOf(state).some(isUnfinished));
  if (!panelOpen) return null;
  return (
    <Tabs.Root asChild value={panel} onValueChange={(name) => showPanel(name as PanelName)}>
      <aside className="side-panel">
        <Tabs.List className="tabs" aria-label="Panels">
          {Object.entries(PANELS).map(([name, { title }]) => (
            <Tabs.Trigger key={name} value={name} data-busy={name === 'queue' && queued}>
              {title}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <FirstSteps clip={clip} />
        {Object.entries(PANELS).map(([name, { Content }]) => (
          <Tabs.Content key={name} value={name} className="panel" tabIndex={-1}>
            <Content clip={clip} />
          </Tabs.Content>
        ))}
      </aside>
    </Tabs.Root>
  );
}
