import { randomUUID } from 'node:crypto';
import type { Job } from '../../common/api/state';
import { isUnfinished } from '../../common/api/work-in-hand';
import { Failure, reportOf, type FailureReport } from '../../common/failure';
import type { Progress } from '../../common/reports';
import type { CallOptions } from '../../common/rpc/contract';
import { TimeLeft } from './time-left';

export type JobOrder = Pick<Job, 'clipId' | 'kind' | 'range' | 'output' | 'search'>;
export type JobResult = Partial<Pick<Job, 'report' | 'count' | 'warnings' | 'output'>>;

export interface QueueState {
  jobs: readonly Job[];
  paused: boolean;
}

export interface QueueOptions {
  run(job: Job, options: Required<CallOptions<Progress>>): Promise<JobResult>;
  /** A job that is held is passed over, and keeps its place. */
  isHeld?(job: Job): boolean;
  /** What `save` was last given. A job that was running then starts again. */
  saved?: QueueState;
  /** Called with every change but progress. If it throws, the user's change is not made. */
  save?(state: QueueState): void;
  onChange?(state: QueueState): void;
}

const WAITING = {
  status: 'waiting',
  progress: null,
  secondsLeft: null,
  failure: null,
  report: null,
  count: undefined,
  warnings: undefined,
} as const;

const SEARCH_UNFINISHED: FailureReport = {
  code: 'bad-input',
  message:
    'The search that this waited for did not finish. Retry that first, or retry this to do without the rest of it.',
};

/** Runs jobs one at a time, in order, but a clip's searches before its other jobs. One that fails does not stop the rest. */
export class Queue {
  state: QueueState;
  private running?: { id: string; controller: AbortController; ended: Promise<void> };
  private closed = false;

  constructor(private readonly options: QueueOptions) {
    const { jobs = [], paused = false } = options.saved ?? {};
    this.state = { jobs: jobs.map((job) => (isUnfinished(job) ? { ...job, ...WAITING } : job)), paused };
    queueMicrotask(() => this.advance());
  }

  add(order: JobOrder, id: string = randomUUID()): string {
    this.commit({ jobs: [...this.state.jobs, { id, ...order, ...WAITING }] });
    return id;
  }

  move(id: string, position: number): void {
    const jobs = this.without(id);
    jobs.splice(position, 0, this.find(id));
    this.commit({ jobs });
  }

  /** Pausing frees the machine at once: the running job stops, and later goes on from its patches. */
  async pause(paused: boolean): Promise<void> {
    this.commit({ paused });
    if (paused) await this.interrupt();
  }

  async cancel(id: string): Promise<void> {
    if (!isUnfinished(this.find(id))) return;
    this.commit({ jobs: this.givenUp(id, this.with(id, { ...WAITING, status: 'cancelled' })) });
    await this.interrupt(id);
  }

  retry(id: string): void {
    if (!isUnfinished(this.find(id))) this.commit({ jobs: this.with(id, WAITING) });
  }

  async remove(id: string): Promise<void> {
    this.commit({ jobs: this.givenUp(id, this.without(id)) });
    await this.interrupt(id);
  }

  /** Stores how far a job has come, so that it goes on from there. */
  checkpoint(id: string, change: Pick<Job, 'search'>): void {
    this.commit({ jobs: this.with(id, change) });
  }

  /** To be called when the answer of `isHeld` may have changed. */
  async reconsider(): Promise<void> {
    const running = this.state.jobs.find(({ id }) => id === this.running?.id);
    if (running && this.options.isHeld?.(running)) await this.interrupt();
    this.advance();
  }

  /** Settles when nothing runs and nothing is about to. */
  async idle(): Promise<void> {
    this.advance();
    while (this.running) await this.running.ended;
  }

  /** Stops for good, leaving the running job to wait with the others. */
  async close(): Promise<void> {
    this.closed = true;
    await this.interrupt();
  }

  find(id: string): Job {
    const job = this.state.jobs.find((job) => job.id === id);
    if (!job) throw new Failure('bad-input', 'That job is no longer in the queue.');
    return job;
  }

  private with(id: string, change: Partial<Job>): Job[] {
    return this.state.jobs.map((job) => (job.id === id ? { ...job, ...change } : job));
  }

  private without(id: string): Job[] {
    return this.state.jobs.filter((job) => job.id !== id);
  }

  /** `jobs`, with those failed that waited for the job `id`, if that is a search which will not finish. */
  private givenUp(id: string, jobs: Job[]): Job[] {
    const search = this.state.jobs.find((job) => job.id === id && job.kind === 'find' && isUnfinished(job));
    const waited = (job: Job): boolean =>
      job.clipId === search?.clipId && job.status === 'waiting' && !!job.output;
    return jobs.map((job) => (waited(job) ? { ...job, status: 'failed', failure: SEARCH_UNFINISHED } : job));
  }

  private next(): Job | undefined {
    const due = this.state.jobs.filter((job) => job.status === 'waiting' && !this.options.isHeld?.(job));
    return due.find(({ kind, clipId }) => kind === 'find' && clipId === due[0].clipId) ?? due[0];
  }

  private commit(change: Partial<QueueState>): void {
    this.options.save?.({ ...this.state, ...change });
    this.show(change);
    this.advance();
  }

  private show(change: Partial<QueueState>): void {
    this.state = { ...this.state, ...change };
    this.options.onChange?.(this.state);
  }

  /** Changes a job unless the user has cancelled, retried or removed it meanwhile. */
  private report(id: string, change: Partial<Job>): void {
    const job = this.state.jobs.find((job) => job.id === id);
    if (job?.status === 'running') this.show({ jobs: this.with(id, change) });
  }

  private async interrupt(id = this.running?.id): Promise<void> {
    if (!this.running || this.running.id !== id) return;
    this.running.controller.abort();
    await this.running.ended;
  }

  private advance(): void {
    if (this.running || this.closed || this.state.paused) return;
    const job = this.next();
    if (!job) return;
    const controller = new AbortController();
    const ended = Promise.resolve()
      .then(() => this.attempt(job, controller.signal))
      .then((outcome) => this.finish(job.id, outcome));
    this.running = { id: job.id, controller, ended };
    this.show({ jobs: this.with(job.id, { status: 'running' }) });
  }

  private async attempt(job: Job, signal: AbortSignal): Promise<Partial<Job>> {
    const timeLeft = new TimeLeft();
    const onUpdate = (progress: Progress): void =>
      this.report(job.id, { progress, secondsLeft: timeLeft.update(progress) });
    try {
      const { report = null, ...result } = await this.options.run(job, { signal, onUpdate });
      return { status: 'done', report, ...result };
    } catch (error) {
      return signal.aborted ? {} : { status: 'failed', failure: reportOf(error) };
    }
  }

  private finish(id: string, outcome: Partial<Job>): void {
    this.running = undefined;
    if (outcome.status === 'failed') this.show({ jobs: this.givenUp(id, [...this.state.jobs]) });
    this.report(id, { ...WAITING, ...outcome });
    try {
      this.options.save?.(this.state);
    } catch {
      // The disk may be full, which the job reports. At worst the job runs again after a restart.
    }
    this.advance();
  }
}
