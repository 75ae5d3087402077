import {
  ArrowDown,
  ArrowUp,
  Ban,
  CircleAlert,
  CircleCheck,
  Clock,
  ListVideo,
  LoaderCircle,
  Pause,
  Play,
  RotateCw,
  TriangleAlert,
  X,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Job } from '../../common/api/state';
import { isBeingSearched, isUnfinished } from '../../common/api/work-in-hand';
import { Button } from '../controls/button';
import { EmptyState } from '../controls/empty-state';
import { formatRange, nameOf } from '../controls/format';
import { ProgressBar } from '../controls/progress-bar';
import { Tooltip } from '../controls/tooltip';
import { host } from '../host';
import { showFailure } from '../notices/store';
import { clipsOf, jobsOf, useProject } from '../project/store';
import { revealsOf } from './actions';
import { changedNothing, describeStatus } from './describe';
import './queue-panel.css';

const ICONS: Record<Job['status'], LucideIcon> = {
  waiting: Clock,
  running: LoaderCircle,
  done: CircleCheck,
  failed: CircleAlert,
  cancelled: Ban,
};

function JobRow({ job, jobs, paused }: { job: Job; jobs: Job[]; paused: boolean }): ReactNode {
  const { id: jobId, status, output, range } = job;
  const clipName = useProject((state) => clipsOf(state).find(({ id }) => id === job.clipId)?.name);
  const name = output ? nameOf(output.path) : `${job.search ? 'Search' : 'Restore'} ${clipName}`;
  const Icon = changedNothing(job) ? TriangleAlert : ICONS[status];
  const reveals = revealsOf(job);
  const awaitsSearch = status === 'waiting' && !paused && !job.search && isBeingSearched(jobs, job.clipId);
  const waiting = jobs.filter((other) => other.status === 'waiting');

  const action = (label: string, icon: LucideIcon, call: () => Promise<unknown>): ReactNode => (
    <Tooltip label={label}>
      <Button variant="quiet" icon={icon} aria-label={label} onClick={() => call().catch(showFailure)} />
    </Tooltip>
  );
  const move = (label: string, icon: LucideIcon, step: number): ReactNode => {
    const neighbour = status === 'waiting' && waiting[waiting.indexOf(job) + step];
    return (
      neighbour &&
      action(label, icon, () => host.call('queue.move', { jobId, position: jobs.indexOf(neighbour) }))
    );
  };

  return (
    <li className="job" data-status={changedNothing(job) ? 'idle' : status} aria-label={name}>
      <Icon className={status === 'running' ? 'spin' : undefined} />
      <p className="truncate" title={output?.path ?? name}>
        {name}
      </p>
      <div className="row tight">
        <span className="note fill truncate figures">
          {awaitsSearch ? 'Waiting for the search' : describeStatus(job, paused)}
          {range && status !== 'running' && ` · frames ${formatRange(range)}`}
        </span>
        {move('Move up', ArrowUp, -1)}
        {move('Move down', ArrowDown, 1)}
        {(status === 'failed' || status === 'cancelled') &&
          action('Retry', RotateCw, () => host.call('queue.retry', { jobId }))}
        {isUnfinished(job)
          ? action('Cancel', X, () => host.call('queue.cancel', { jobId }))
          : action('Remove from the list', X, () => host.call('queue.remove', { jobId }))}
      </div>
      {status === 'running' && <ProgressBar label={name} progress={job.progress} />}
      {status === 'failed' && <p className="note danger message">{job.failure?.message}</p>}
      {status === 'done' && output && <p className="note message">{output.path}</p>}
      {job.warnings?.map((warning) => (
        <p key={warning} className="note message">
          {warning}
        </p>
      ))}
      {reveals.length > 0 && (
        <div className="row reveals">
          {reveals.map(({ label, run }) => (
            <Button key={label} onClick={() => run().catch(showFailure)}>
              {label}
            </Button>
          ))}
        </div>
      )}
    </li>
  );
}

export function QueuePanel(): ReactNode {
  const jobs = useProject(jobsOf);
  const paused = useProject(({ app }) => app?.project?.queuePaused ?? false);
  const done = jobs.filter(({ status }) => status === 'done');
  const clearDone = (): Promise<unknown> =>
    Promise.all(done.map(({ id }) => host.call('queue.remove', { jobId: id })));

  return (
    <>
      <div className="panel-bar row">
        <Button
          repeats
          variant={paused ? 'primary' : 'plain'}
          icon={paused ? Play : Pause}
          onClick={() => host.call('queue.pause', { paused: !paused }).catch(showFailure)}
        >
          {paused ? 'Resume' : 'Pause'}
        </Button>
        <span className="fill" />
        <Button variant="quiet" disabled={done.length === 0} onClick={() => clearDone().catch(showFailure)}>
          Clear finished
        </Button>
      </div>
      {jobs.length > 0 ? (
        <ol className="panel-list" aria-label="Jobs">
          {jobs.map((job) => (
            <JobRow key={job.id} {...{ job, jobs, paused }} />
          ))}
        </ol>
      ) : (
        <EmptyState icon={ListVideo} title="The queue is empty">
          Search, Restore and Export add their work here. You can go on painting while it runs.
        </EmptyState>
      )}
    </>
  );
}
