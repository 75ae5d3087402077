import type { Job } from '../../common/api/state';
import { formatDuration, formatPercent } from '../controls/format';
import { shareOf } from '../controls/progress-bar';

export function describeStatus({ status, kind, progress, secondsLeft }: Job, paused: boolean): string {
  if (status !== 'running') {
    const done = kind === 'export' ? 'Exported' : 'Restored';
    return { waiting: paused ? 'Paused' : 'Waiting', done, failed: 'Failed', cancelled: 'Cancelled' }[status];
  }
  const share = shareOf(progress);
  if (share === null) return 'Starting…';
  const left = secondsLeft === null ? '' : ` · ${formatDuration(secondsLeft)} left`;
  return `${kind === 'export' ? 'Exporting' : 'Restoring'} ${formatPercent(share)}${left}`;
}
