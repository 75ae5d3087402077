import { PanelRight, Redo2, ScanSearch, Share, Undo2, WandSparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AppState, Clip } from '../../common/api/state';
import { AppMenu } from '../commands/app-menu';
import { CommandButton } from '../commands/command-button';
import { stemOf } from '../controls/format';
import { ViewModes } from '../viewer/view-controls';

const stepLabel = (verb: string, step?: string | null): string =>
  step ? `${verb} ${step.toLowerCase()}` : verb;

export function TopBar({ app: { host, project }, clip }: { app: AppState; clip?: Clip }): ReactNode {
  if (!project && host === 'desktop') return null;
  return (
    <header className={clip ? 'top-bar' : 'top-bar bare'}>
      <div className="row tight">
        {host === 'browser' && <AppMenu />}
        {clip && (
          <h1 className="row" title={project?.path}>
            {project?.name !== stemOf(clip.name) && <span className="dim truncate">{project?.name}</span>}
            <span className="truncate">{clip.name}</span>
          </h1>
        )}
        {project && (
          <>
            <CommandButton
              id="undo"
              icon={Undo2}
              label={stepLabel('Undo', project.undo)}
              disabled={!project.undo}
            />
            <CommandButton
              id="redo"
              icon={Redo2}
              label={stepLabel('Redo', project.redo)}
              disabled={!project.redo}
            />
          </>
        )}
      </div>
      {clip && (
        <>
          <ViewModes />
          <div className="row">
            <CommandButton id="find" icon={ScanSearch} variant="plain">
              Find damage
            </CommandButton>
            <CommandButton
              id="restore"
              icon={WandSparkles}
              variant="plain"
              label={`Repair ${clip.marked ? 'from in to out' : 'the whole clip'} now, for smooth playback`}
            >
              Restore
            </CommandButton>
            <CommandButton id="export" icon={Share} variant="primary">
              Export
            </CommandButton>
            <CommandButton id="view.panel" icon={PanelRight} />
          </div>
        </>
      )}
    </header>
  );
}
