import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { PROJECT_EXTENSION } from '../../common/api/files';
import { Failure } from '../../common/failure';
import { freePath, isSameFile } from '../files';
import { stemOf } from '../jobs/output-names';
import { isUnfinished } from '../jobs/queue';
import type { Workers } from '../jobs/workers';
import { ProjectFile } from '../projects/project-file';
import { projectsFolder } from '../user-folders';
import { isProjectPath } from './chosen-files';
import { OpenProject } from './open-project';
import { readPreferences, rememberIfPossible, type Preferences } from './preferences';

const MAX_RECENT = 12;

export const freeProjectPath = (name: string, folder = projectsFolder()): string =>
  freePath(folder, name, `.${PROJECT_EXTENSION}`);

/** A project from elsewhere may name files to write that this user never chose. Closes it if it cannot be made safe. */
function withdrawConsent(file: ProjectFile): void {
  const { jobs, paused } = file.queue.read();
  if (jobs.length === 0) return;
  const safe = jobs.map((job) => ({ ...job, output: job.output && { ...job.output, overwrite: false } }));
  try {
    file.write(() => file.queue.write({ jobs: safe, paused: paused || jobs.some(isUnfinished) }));
  } catch (error) {
    file.close();
    throw error;
  }
}

/** The one open project, and the recent ones. */
export class Workspace extends EventEmitter<{ change: [] }> {
  current: OpenProject | null = null;
  preferences = readPreferences();
  private switching: Promise<unknown> = Promise.resolve();

  constructor(readonly workers: Workers) {
    super();
  }

  get project(): OpenProject {
    if (!this.current) throw new Failure('bad-input', 'No project is open.');
    return this.current;
  }

  open(path: string): Promise<OpenProject> {
    return this.inTurn(() =>
      this.current && isSameFile(this.current.file.path, path)
        ? this.current
        : this.adopt(ProjectFile.open(path)),
    );
  }

  create(path: string): Promise<OpenProject> {
    return this.inTurn(() => this.adopt(ProjectFile.create(path)));
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      const closing = this.current;
      this.current = null;
      this.emit('change');
      await closing?.close();
    });
  }

  /** Starts a project if none is open. A source that the project holds already is not added twice. */
  async addClip(path: string, signal?: AbortSignal): Promise<string> {
    const info = await this.workers.viewer.call('probe', { source: path }, { signal });
    signal?.throwIfAborted();
    return this.inTurn(async () => {
      const project =
        this.current ?? (await this.adopt(ProjectFile.create(freeProjectPath(stemOf(path))), path));
      const held = project.file.clips
        .all()
        .find((clip) => clip.path === path && !project.sources.missing.has(clip.id));
      return held?.id ?? project.sources.add(path, info);
    });
  }

  /** Opens a project or adds a clip, whichever the file is. */
  async take(path: string, signal?: AbortSignal): Promise<string | null> {
    if (!isProjectPath(path)) return this.addClip(path, signal);
    await this.open(path);
    return null;
  }

  /** Opens a file that comes from the system. A clip brings back the project that was started for it. */
  async takeUp(path: string): Promise<void> {
    const earlier = readPreferences().recent.find(
      (entry) => entry.startedFor === path && existsSync(entry.path),
    );
    try {
      if (earlier && !this.current) await this.open(earlier.path);
    } finally {
      // If that project is damaged or in use, the user hears so, and the clip still opens.
      await this.take(path);
    }
  }

  /** Reopens the project whose queue was cut short by a quit or a crash. */
  async resume(): Promise<void> {
    const { resume } = this.preferences;
    if (resume && existsSync(resume)) await this.open(resume);
  }

  forget(path: string): void {
    this.remember({ recent: readPreferences().recent.filter((entry) => entry.path !== path) });
    this.emit('change');
  }

  private inTurn<T>(step: () => T | Promise<T>): Promise<T> {
    const result = this.switching.then(step);
    this.switching = result.catch(() => {});
    return result;
  }

  /** Takes a file that is open already, so that one that fails to open leaves the current project in place. */
  private async adopt(file: ProjectFile, startedFor?: string): Promise<OpenProject> {
    const { recent } = readPreferences();
    const known = recent.find(({ path }) => path === file.path);
    const previous = this.current;
    if (!known) withdrawConsent(file);
    const project = new OpenProject(file, this.workers);
    this.current = project;
    const entry = { path: file.path, openedAt: Date.now(), startedFor: startedFor ?? known?.startedFor };
    this.remember({ recent: [entry, ...recent.filter((other) => other !== known)].slice(0, MAX_RECENT) });
    project.on('change', () => {
      const resume = project.queue.state.jobs.some(isUnfinished) ? file.path : null;
      if (resume !== this.preferences.resume) this.remember({ resume });
      this.emit('change');
    });
    project.changed();
    await previous?.close();
    return project;
  }

  private remember(change: Partial<Preferences>): void {
    this.preferences = { ...this.preferences, ...change };
    rememberIfPossible(change);
  }
}
