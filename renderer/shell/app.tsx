import { Tooltip } from 'radix-ui';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { ApplyDialog } from '../clips/apply-dialog';
import { MissingClip } from '../clips/missing-clip';
import { KeysDialog } from '../commands/keys-dialog';
import { ExportDialog } from '../export/export-dialog';
import { HostDialogs } from '../host';
import { ExportMasksDialog } from '../masks/export-masks-dialog';
import { StatusBar } from '../notices/status-bar';
import { Transport } from '../playback/transport';
import { LeaveDialog } from '../project/leave-dialog';
import { clipOf, useProject } from '../project/store';
import { ReviewSheet } from '../review/review-sheet';
import { StartScreen } from '../start/start-screen';
import { MarkerDialog } from '../timeline/marker-dialog';
import { Timeline } from '../timeline/timeline';
import { ToolOptions, ToolRail } from '../tools/tool-bars';
import { ViewOptions } from '../viewer/view-controls';
import { Viewer } from '../viewer/viewer';
import { DropTarget } from './drop-target';
import { SidePanel } from './side-panel';
import { useShell } from './store';
import { TopBar } from './top-bar';
import './app.css';

function OpenDialog({ clip }: { clip?: Clip }): ReactNode {
  const dialog = useShell((state) => state.dialog);
  switch (dialog) {
    case 'keys':
      return <KeysDialog />;
    case 'export':
      return clip && <ExportDialog clip={clip} />;
    case 'exportMasks':
      return clip && <ExportMasksDialog clip={clip} />;
    case 'applyTo':
      return clip && <ApplyDialog clip={clip} />;
    case 'review':
      return clip && <ReviewSheet key={clip.id} clip={clip} />;
    case 'marker':
      return clip && <MarkerDialog clip={clip} />;
    case null:
      return null;
  }
}

function Workbench({ clip }: { clip: Clip }): ReactNode {
  return (
    <div className="workbench">
      <main>
        <ToolRail />
        <div className="options-bar row">
          <ToolOptions />
          <ViewOptions />
        </div>
        <div className="stage">{clip.missing ? <MissingClip clip={clip} /> : <Viewer clip={clip} />}</div>
        <section className="time" aria-label="Timeline">
          <Transport clip={clip} />
          <Timeline clip={clip} />
        </section>
      </main>
      <SidePanel clip={clip} />
    </div>
  );
}

export function App(): ReactNode {
  const app = useProject((state) => state.app);
  const clip = useProject(clipOf);
  return (
    <Tooltip.Provider delayDuration={500}>
      <DropTarget>
        {app?.project && <title>{`${app.project.name} – Lacuna`}</title>}
        {app && <TopBar app={app} clip={clip} />}
        {app && (clip ? <Workbench clip={clip} /> : <StartScreen app={app} />)}
        <StatusBar clip={clip} />
      </DropTarget>
      <OpenDialog clip={clip} />
      <LeaveDialog />
      <HostDialogs />
    </Tooltip.Provider>
  );
}
