import type { ReactNode } from 'react';
import { Button } from '../controls/button';
import { ProgressBar } from '../controls/progress-bar';
import { jobsOf, useProject } from '../project/store';
import { showPanel, useShell } from '../shell/store';
import { describeStatus } from './describe';

/** The running job in a few words, while the queue is out of sight. */
export function QueueStatus(): ReactNode {
  const job = useProject((state) => jobsOf(state).find(({ status }) => status === 'running'));
  const inSight = useShell(({ panel, panelOpen }) => panelOpen && panel === 'queue');
  if (!job || inSight) return null;
  return (
    <Button variant="quiet" onClick={() => showPanel('queue')}>
      <span className="figures">{describeStatus(job, false)}</span>
      <ProgressBar label="Queue" progress={job.progress} />
    </Button>
  );
}
