import { EventEmitter } from 'node:events';
import type { Clip, MaskNews, Project } from '../../common/api/state';
import { mergedRanges } from '../../common/frames';
import { Queue } from '../jobs/queue';
import type { Workers } from '../jobs/workers';
import type { StoredClip } from '../projects/clip-table';
import type { Direction, Edit, Effect, Extras } from '../projects/history-table';
import { ALL_FRAMES } from '../projects/mask-table';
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
  masks: [clipId: string, news: MaskNews];
}> {
  closed = false;
  readonly sources: ClipSources;
  readonly cache: PatchCache;
  readonly queue: Queue;
  /** Scrubbing moves these too often to wait for the disk each time. */
  readonly playheads = new Map<string, number>();
  /** The clip of each piece of work in hand. */
  private readonly tasks = new Map<AbortController, string>();
  /** The clip of each search, import or tracking that runs outside the queue. */
  private readonly makers = new Map<Promise<unknown>, string>();
  readonly cutScanner: CutScanner;
  private edits = 0;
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
      // The jobs of a removed clip wait, unseen, for an undo.
      isHeld: ({ clipId }) => !file.clips.all().some(({ id }) => id === clipId),
      save: (state) => file.write(() => file.queue.write(state)),
      onChange: () => this.changed(),
    });
    this.keepUp();
  }

  get state(): Project {
    const { name, path, clips, history } = this.file;
    const shown = clips.all().map((clip): Clip => {
      const { id, name, path, info, interpretation, settings, detect, cuts, marked, markers, survey, offer } =
        clip;
      return {
        ...{ id, name, path, info, interpretation, settings, detect, cuts, marked, markers, survey, offer },
        playhead: this.playheads.get(id) ?? clip.playhead,
        missing: this.sources.missing.has(id),
      };
    });
    return {
      name,
      path,
      clips: shown,
      jobs: this.queue.state.jobs.filter((job) => shown.some(({ id }) => id === job.clipId)),
      queuePaused: this.queue.state.paused,
      undo: history.label('undo'),
      redo: history.label('redo'),
      edits: this.edits,
    };
  }

  changed(): void {
    if (!this.closed) this.emit('change');
  }

  /** Makes the edits as one step of the history. */
  edit(label: string, edits: Edit[], extras?: Extras): void {
    this.announce(this.file.write(() => this.file.history.record(label, edits, extras)));
  }

  /** Makes the edit as part of the step that was recorded for a job. */
  extend(jobId: string, edit: Edit): void {
    this.announce(this.file.write(() => this.file.history.extend(jobId, edit)));
  }

  /** Changes a clip outside the history. */
  update(clipId: string, clip: Partial<StoredClip>): void {
    const moved = clip.detect && clip.detect.sensitivity !== this.file.clips.get(clipId).detect.sensitivity;
    this.file.write(() => this.file.clips.update(clipId, clip));
    if (moved) this.announceThreshold(clipId);
    this.changed();
  }

  /** Undoing a search stops it, and redoing it sets it going again. */
  travel(direction: Direction): Effect[] {
    const step = this.file.write(() => this.file.history.cross(direction));
    if (!step) return [];
    const job = this.queue.state.jobs.find(({ id }) => id === step.jobId);
    if (job && direction === 'undo')
      this.queue.cancel(job.id).catch((error) => logError('Stopping a search', error));
    else if (job?.search?.left.length) this.queue.retry(job.id);
    this.announce(step.effects);
    return step.effects;
  }

  /** As `withClip`, for work that ends in an edit of the masks. An export waits for it. */
  makeMasks<T>(
    clipId: string,
    signal: AbortSignal,
    work: (clip: StoredClip, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const making = this.withClip(clipId, signal, work);
    this.makers.set(making, clipId);
    return making.finally(() => this.makers.delete(making));
  }

  masksMade(clipId: string): Promise<unknown> {
    return Promise.allSettled([...this.makers].flatMap(([making, id]) => (id === clipId ? making : [])));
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

  private announce(effects: Effect[]): void {
    this.edits++;
    for (const { clipId, clip, drawn, touched } of effects) {
      if (touched.length > 0) this.emit('masks', clipId, { drawn, touched });
      if (clip?.detect) this.announceThreshold(clipId);
      if (clip?.removed === undefined) continue;
      // The queue must hear first, to tell its job's end from a failure.
      this.queue.reconsider().catch((error) => logError('Holding a job', error));
      for (const [controller, id] of this.tasks) if (clip.removed && id === clipId) controller.abort();
    }
    this.changed();
  }

  private announceThreshold(clipId: string): void {
    const pages = this.file.masks.of(clipId).findingPages(ALL_FRAMES);
    const touched = mergedRanges(
      pages.map(({ summary }) => summary.frames).filter(({ from, to }) => from < to),
    );
    if (touched.length > 0) this.emit('masks', clipId, { drawn: { put: [], remove: [] }, touched });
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
