import { Progress as Radix } from 'radix-ui';
import type { ReactNode } from 'react';
import type { Progress } from '../../common/reports';
import { formatPercent } from './format';
import './states.css';

export const shareOf = (progress: Progress | null): number | null =>
  progress?.total ? Math.min(1, progress.done / progress.total) : null;

export function ProgressBar({ label, progress }: { label: string; progress: Progress | null }): ReactNode {
  const share = shareOf(progress);
  return (
    <Radix.Root className="progress" aria-label={label} value={share} max={1}>
      <Radix.Indicator style={{ width: formatPercent(share ?? 0.3) }} />
    </Radix.Root>
  );
}
