import { EventEmitter } from 'node:events';
import { parse } from 'node:path';
import { api, type Api } from '../../common/api';
import type { OpenPurpose, SavePurpose } from '../../common/api/files';
import type { AppState } from '../../common/api/state';
import { Failure, reportOf, type FailureReport } from '../../common/failure';
import type { Channel } from '../../common/rpc/channel';
import type { Handlers } from '../../common/rpc/contract';
import { serve, untilCancelled } from '../../common/rpc/server';
import { version } from '../../package.json';
import type { Launcher } from '../jobs/worker-process';
import { Workers } from '../jobs/workers';
import { ChosenFiles, isProjectPath } from './chosen-files';
import { diagnostics } from './diagnostics';
import { clipHandlers } from './handlers/clips';
import { findingHandlers } from './handlers/findings';
import type { HandlersOf } from './handlers/handlers-of';
import { maskHandlers } from './handlers/masks';
import { pickerHandlers } from './handlers/picker';
import { projectHandlers } from './handlers/projects';
import { queueHandlers } from './handlers/queue';
import { viewerHandlers } from './handlers/viewer';
import { log, logError, logReport } from './log';
import { Workspace } from './workspace';

export interface NativeDialogs {
  open(purpose: OpenPurpose): Promise<string[]>;
  /** Asks before it gives the path of a file that exists. */
  save(purpose: SavePurpose, name: string): Promise<string | null>;
  /** Opens a file in the system's player, or shows it in the file manager. */
  reveal(path: string, how: 'play' | 'folder'): Promise<void>;
}

/** All that differs between the hosts. */
export interface HostOptions {
  launch: Launcher;
  /** Named on the command line. */
  files: string[];
  /** Without them, this is the browser host, and the editor shows a picker of its own. */
  dialogs?: NativeDialogs;
}

/** Lacuna without a face: a host hands it a channel for each editor that connects. */
export class Services extends EventEmitter<{ state: [AppState] }> {
  readonly chosen = new ChosenFiles();
  /** Settles when the files named at the start have been opened, or have failed to. */
  readonly started: Promise<void>;
  private readonly workspace: Workspace;
  private readonly handlers: Handlers<Api>;
  private openFailure: FailureReport | null = null;

  constructor(private readonly options: HostOptions) {
    super();
    this.setMaxListeners(0);
    const workspace = (this.workspace = new Workspace(new Workers(options.launch, { besideEditor: true })));
    this.handlers = {
      ...this.appHandlers(),
      ...pickerHandlers(this.chosen, options.dialogs ? null : options.files),
      ...projectHandlers(workspace, this.chosen),
      ...clipHandlers(workspace, this.chosen),
      ...maskHandlers(workspace, this.chosen),
      ...findingHandlers(workspace),
      ...viewerHandlers(workspace),
      ...queueHandlers(workspace, this.chosen, () => this.dialogs),
    };
    workspace.on('change', () => this.publish());
    workspace.on('failure', (error) => this.report(error));
    workspace.workers.startViewer();
    log(`Lacuna ${version} started (${this.state.host}).`);
    this.started =
      options.files.length > 0 ? this.openFiles(options.files) : this.attempt(workspace.resume());
  }

  get state(): AppState {
    const { current, preferences } = this.workspace;
    return {
      host: this.options.dialogs ? 'desktop' : 'browser',
      version,
      project: current?.state ?? null,
      recent: preferences.recent.map(({ path, openedAt }) => ({
        ...this.chosen.opened(path),
        name: parse(path).name,
        openedAt,
      })),
      openFailure: this.openFailure,
    };
  }

  serve(channel: Channel): void {
    serve(api, this.handlers, channel, logReport);
  }

  /** Opens files that come from the system. A project among them opens first, and the clips join it. */
  async openFiles(paths: string[]): Promise<void> {
    const ordered = [...paths.filter(isProjectPath), ...paths.filter((path) => !isProjectPath(path))];
    for (const path of ordered) await this.attempt(this.workspace.take(path));
  }

  /** Unfinished jobs go on at the next start. */
  async close(): Promise<void> {
    await this.workspace.close();
    await this.workspace.workers.stop();
  }

  /** For work that the editor did not ask for, and whose failure it must be told of. */
  private async attempt(work: Promise<unknown>): Promise<void> {
    try {
      await work;
    } catch (error) {
      this.report(error);
    }
  }

  private report(error: unknown): void {
    logError('Opening a file', error);
    this.openFailure = reportOf(error);
    this.publish();
  }

  private publish(): void {
    this.emit('state', this.state);
  }

  private get dialogs(): NativeDialogs {
    if (!this.options.dialogs) throw new Failure('forbidden', 'The browser host has no native dialogs.');
    return this.options.dialogs;
  }

  private appHandlers(): HandlersOf<'app' | 'files'> {
    return {
      'app.watch': async (_, { signal, update }) => {
        update(this.state);
        this.on('state', update);
        await untilCancelled(signal);
        this.off('state', update);
      },
      'app.dismissFailure': () => {
        this.openFailure = null;
        this.publish();
      },
      'app.doctor': (_, { signal }) => this.workspace.workers.job.call('doctor', {}, { signal }),
      'app.diagnostics': () => diagnostics(this.state, this.workspace.workers),
      'files.open': async ({ purpose }) =>
        (await this.dialogs.open(purpose)).map((path) => this.chosen.opened(path, purpose)),
      'files.save': async ({ purpose, name }) => {
        const path = await this.dialogs.save(purpose, name);
        return path ? this.chosen.saved(path, purpose) : null;
      },
    };
  }
}
