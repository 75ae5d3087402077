import type { Job } from '../../common/api/state';
import { formatCount, formatDuration, formatPercent } from '../controls/format';
import { shareOf } from '../controls/progress-bar';

const DOING: Record<Job['kind'], string> = { find: 'Searching', restore: 'Restoring', export: 'Exporting' };

/** A job that ran to its end with nothing to repair, which is seldom what was meant. */
export const changedNothing = ({ kind, status, count }: Job): boolean =>
  kind !== 'find' && status === 'done' && count === 0;

function describeResult(job: Job): string {
  if (job.kind === 'find') return formatCount(job.count ?? 0, 'finding');
  if (job.kind === 'restore') return changedNothing(job) ? 'Nothing to repair' : 'Restored';
  return changedNothing(job) ? 'Exported with no repairs' : 'Exported';
}

export function describeStatus(job: Job, paused: boolean): string {
  const { status, kind, progress, secondsLeft } = job;
  if (status === 'done') return describeResult(job);
  if (status !== 'running')
    return { waiting: paused ? 'Paused' : 'Waiting', failed: 'Failed', cancelled: 'Cancelled' }[status];
  const share = shareOf(progress);
  if (share === null) return 'Starting…';
  const left = secondsLeft === null ? '' : ` · ${formatDuration(secondsLeft)} left`;
  return `${DOING[kind]} ${formatPercent(share)}${left}`;
}
