import { EventEmitter } from 'node:events';
import type { Project } from '../../common/api/state';
import type { MaskChange } from '../../common/masks/mask';
import { Queue } from '../jobs/queue';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import type { Direction, Edit } from '../projects/history-table';
import { PatchCache } from '../projects/patch-cache';
import type { ProjectFile } from '../projects/project-file';
import { ClipSources } from './clip-sources';
import { CutScanner } from './cut-scanner';
import { logError } from './log';
import { readPreferences } from './preferences';
import { runJob } from './run-job';

/** How often playheads are saved, and sources are checked. */
const UPKEEP_MS = 2000;

/** A project and all that runs on its behalf. */
export class OpenProject extends EventEmitter<{
  change: [];
  masks: [clipId: string, change: MaskChange];
}> {
  closed = false;
  readonly sources: ClipSources;
  readonly cache: PatchCache;
  readonly queue: Queue;
  /** Scrubbing moves these too often to wait for the disk each time. */
  readonly playheads = new Map<string, number>();
  /** The clip of each piece of work in hand. */
  private readonly tasks = new Map<AbortController, string>();
  private readonly cutScanner: CutScanner;
  private readonly timer = setInterval(() => this.keepUp(), UPKEEP_MS).unref();

  constructor(
    readonly file: ProjectFile,
    workers: Workers,
  ) {
    super();
    this.setMaxListeners(0);
    this.sources = new ClipSources(file, () => {
      this.changed();
      queueMicrotask(() => this.cutScanner.scanNext());
    });
    this.cache = new PatchCache(file.cacheFolder, () => readPreferences().cacheCap);
    this.cutScanner = new CutScanner(this, workers);
    this.queue = new Queue({
      saved: file.queue.read(),
      run: (job, options) => runJob(this, workers, job, options),
      save: (state) => file.write(() => file.queue.write(state)),
      onChange: () => this.changed(),
    });
    this.keepUp();
  }

  get state(): Project {
    const { name, path, clips, history } = this.file;
    const shown = clips.all().map(({ id, name, path, info, settings, detect, cuts, marked, playhead }) => ({
      ...{ id, name, path, info, settings, detect, cuts, marked },
      playhead: this.playheads.get(id) ?? playhead,
      missing: this.sources.missing.has(id),
    }));
    return {
      name,
      path,
      clips: shown,
      jobs: this.queue.state.jobs.filter((job) => shown.some(({ id }) => id === job.clipId)),
      queuePaused: this.queue.state.paused,
      undo: history.label('undo'),
      redo: history.label('redo'),
    };
  }

  changed(): void {
    if (!this.closed) this.emit('change');
  }

  /** Makes the edits as one step of the history. */
  edit(label: string, edits: Edit[]): void {
    this.file.write(() => this.file.history.record(label, edits));
    this.announce(edits);
  }

  /** Gives the edits that were made, followed by their inverse. */
  travel(direction: Direction): Edit[] {
    const step = this.file.write(() => this.file.history.cross(direction));
    if (!step) return [];
    this.announce(step.edits);
    return [...step.edits, ...step.inverse];
  }

  /** Runs work that reads a clip's footage. It is cancelled if the clip is removed or the project closes. */
  async withClip<T>(
    clipId: string,
    signal: AbortSignal | null,
    work: (clip: StoredClip, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.tasks.set(controller, clipId);
    try {
      return await work(this.sources.require(clipId), controller.signal);
    } catch (error) {
      // If the source went away meanwhile, that is the cause to name.
      if (!controller.signal.aborted) this.sources.require(clipId);
      throw error;
    } finally {
      this.tasks.delete(controller);
      signal?.removeEventListener('abort', abort);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.timer);
    this.keepUp();
    // The queue must stop first, to tell its job's end from a failure.
    const stopping = this.queue.close();
    for (const controller of this.tasks.keys()) controller.abort();
    await stopping;
    this.file.close();
  }

  private announce(edits: Edit[]): void {
    for (const { clipId, masks, clip } of edits) {
      if (masks) this.emit('masks', clipId, masks);
      if (clip?.removed) this.stopWorkOn(clipId);
    }
    this.changed();
  }

  private stopWorkOn(clipId: string): void {
    for (const job of this.queue.state.jobs) {
      if (job.clipId === clipId)
        this.queue.remove(job.id).catch((error) => logError('Removing a job', error));
    }
    for (const [controller, id] of this.tasks) if (id === clipId) controller.abort();
  }

  private keepUp(): void {
    try {
      for (const [id, playhead] of this.playheads)
        this.file.write(() => this.file.clips.update(id, { playhead }));
      this.sources.checkAll();
      this.cutScanner.scanNext();
    } catch (error) {
      logError('Saving the project', error);
    }
    this.playheads.clear();
  }
}
