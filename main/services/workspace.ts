import { EventEmitter } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_EXTENSION } from '../../common/api/files';
import { isUnfinished } from '../../common/api/work-in-hand';
import { Failure } from '../../common/failure';
import { sourceOf } from '../../common/interpretation';
import { freePath, isFolder, isSameFile } from '../files';
import { stemOf } from '../jobs/output-names';
import type { Workers } from '../jobs/workers';
import { isSourceOf, projectHolding } from '../projects/holders';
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
export class Workspace extends EventEmitter<{ change: []; failure: [error: unknown] }> {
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

  /** A source that the project holds already is not added twice. */
  async addClip(path: string, signal?: AbortSignal): Promise<string> {
    const info = await this.workers.viewer.call('probe', { source: path }, { signal });
    signal?.throwIfAborted();
    return this.inTurn(async () => {
      const { file, sources } = await this.projectFor(path);
      const held = file.clips.all().find((clip) => isSourceOf(clip, file.path, path));
      if (held && sources.missing.has(held.id)) {
        const source = sourceOf({ ...held, path });
        sources.relink(held.id, path, await this.workers.viewer.call('probe', { source }, { signal }));
      }
      return held?.id ?? sources.add(path, info);
    });
  }

  /** Opens a project or adds a clip, whichever the file is. */
  async take(path: string, signal?: AbortSignal): Promise<string | null> {
    if (!isProjectPath(path)) return this.addClip(path, signal);
    await this.open(path);
    return null;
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

  /** The open project, unless that is the sample's; or else the one that holds the clip; or else a new one. */
  private async projectFor(source: string): Promise<OpenProject> {
    const { recent, sample } = readPreferences();
    const { current } = this;
    const holds = ({ file }: OpenProject): boolean =>
      file.clips.all().some((clip) => isSourceOf(clip, file.path, source));
    if (current && (current.file.path !== sample || holds(current))) return current;

    const folder = projectsFolder();
    const own = isFolder(folder)
      ? readdirSync(folder)
          .filter(isProjectPath)
          .map((name) => join(folder, name))
      : [];
    const known = new Set([...recent.map(({ path }) => path), ...own]);
    known.delete(current?.file.path ?? '');
    // One that is in use or damaged cannot be looked into, but the user must hear of it.
    const earlier =
      projectHolding(source, [...known]) ??
      recent.find(({ path, startedFor }) => startedFor === source && known.has(path) && existsSync(path))
        ?.path;
    try {
      if (earlier) return await this.adopt(ProjectFile.open(earlier));
    } catch (error) {
      this.emit('failure', error);
    }
    return this.adopt(ProjectFile.create(freeProjectPath(stemOf(source))), source);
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
      const resume = project.state.jobs.some(isUnfinished) ? file.path : null;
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
