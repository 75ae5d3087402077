import type { Clip, Job } from '../../common/api/state';
import { nameOf } from '../controls/format';
import { host } from '../host';
import { marksDamage } from '../masks/damage';
import { useMasks } from '../masks/store';
import { notify } from '../notices/store';
import { clipsOf, jobsOf, useProject } from '../project/store';
import { showPanel, useShell } from '../shell/store';

export const isUnfinished = ({ status }: Job): boolean => status === 'waiting' || status === 'running';

/** Repairs the clip, or its frames from in to out, ahead of time. */
export async function restore(clip: Clip): Promise<void> {
  if (!useMasks.getState().index.all().some(marksDamage))
    return notify('There is nothing to restore yet. Paint over the damage, or use Find damage.');
  await host.call('queue.restore', { clipId: clip.id, range: clip.marked ?? undefined });
  showPanel('queue');
}

/** Speaks up only while the queue itself is out of sight. */
export function announceFinishedJobs(): void {
  useProject.subscribe((state, previous) => {
    const { panel, panelOpen } = useShell.getState();
    if (panelOpen && panel === 'queue') return;
    for (const { id, clipId, status, output, failure } of jobsOf(state)) {
      if (!jobsOf(previous).some((job) => job.id === id && isUnfinished(job))) continue;
      const name = clipsOf(state).find((clip) => clip.id === clipId)?.name;
      if (status === 'done') notify(output ? `Exported ${nameOf(output.path)}.` : `Restored ${name}.`);
      if (status === 'failed') notify(`${name}: ${failure?.message}`, { failed: true });
    }
  });
}
