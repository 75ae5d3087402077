import { FileVideo, FolderOpen, Sparkles, X, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AppState, RecentProject } from '../../common/api/state';
import type { CommandId } from '../../common/commands';
import icon from '../../resources/icon.svg';
import { runCommand } from '../commands/actions';
import { Button } from '../controls/button';
import { host } from '../host';
import { showFailure } from '../notices/store';
import './start-screen.css';

const WAYS_IN: { command: CommandId; icon: LucideIcon; title: string; text: string }[] = [
  { command: 'clips.add', icon: FileVideo, title: 'Open a video', text: 'Or drop one anywhere here.' },
  { command: 'project.sample', icon: Sparkles, title: 'Try the sample', text: 'Dust and a scratch, masked.' },
  { command: 'project.open', icon: FolderOpen, title: 'Open a project', text: 'Go on where you left off.' },
];

function Recent({ file, name, path, openedAt }: RecentProject): ReactNode {
  return (
    <li className="row tight">
      <button
        className="row fill"
        title={path}
        onClick={() => host.call('project.open', { file }).catch(showFailure)}
      >
        <span className="truncate">{name}</span>
        <span className="note fill truncate">{path}</span>
        <span className="note">
          {new Date(openedAt).toLocaleDateString(undefined, { dateStyle: 'medium' })}
        </span>
      </button>
      <Button
        variant="quiet"
        icon={X}
        aria-label={`Take ${name} off this list`}
        onClick={() => host.call('project.forget', { file }).catch(showFailure)}
      />
    </li>
  );
}

/** Shown until there is a clip to work on. */
export function StartScreen({ app: { project, recent, version } }: { app: AppState }): ReactNode {
  const others = recent.filter(({ path }) => path !== project?.path).slice(0, 5);
  return (
    <main className="start-screen">
      <div className="start">
        <header className="row">
          <img src={icon} alt="" width={64} height={64} />
          <div className="fill">
            <h1 className="truncate">{project?.name ?? 'Lacuna'}</h1>
            <p className="dim">
              {project
                ? 'This project has no clips yet.'
                : 'Takes dust, scratches and dropouts out of video, and changes nothing else.'}
            </p>
          </div>
        </header>
        <div className="ways-in">
          {WAYS_IN.map(({ command, icon: Icon, title, text }) => (
            <button key={command} onClick={({ detail }) => detail < 2 && runCommand(command)}>
              <Icon />
              <strong>{title}</strong>
              <span className="note">{text}</span>
            </button>
          ))}
        </div>
        {others.length > 0 && (
          <section className="recent">
            <h2 className="dim">Recent projects</h2>
            <ul>
              {others.map((other) => (
                <Recent key={other.path} {...other} />
              ))}
            </ul>
          </section>
        )}
      </div>
      <p className="note version">
        Version {version} · Press <kbd>?</kbd> for the keys
      </p>
    </main>
  );
}
