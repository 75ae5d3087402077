import { isPlayable } from '../../common/api/files';
import type { Clip, Job } from '../../common/api/state';
import { isBeingSearched, isUnfinished } from '../../common/api/work-in-hand';
import { formatCount, nameOf } from '../controls/format';
import { host } from '../host';
import { hasDamage } from '../masks/findings';
import { notify } from '../notices/store';
import { wholeClip } from '../playback/ranges';
import { chooseClip, clipsOf, jobsOf, useProject } from '../project/store';
import { openReview } from '../review/store';
import { showPanel, useShell } from '../shell/store';
import { changedNothing } from './describe';

export const isSearched = ({ id }: Clip): boolean => isBeingSearched(jobsOf(useProject.getState()), id);

/** Repairs the clip, or its frames from in to out, ahead of time. */
export async function restore(clip: Clip): Promise<void> {
  if (!hasDamage(clip.marked ?? wholeClip(clip)) && !isSearched(clip))
    return notify('There is nothing to restore yet. Paint over the damage, or use Find damage.');
  await host.call('queue.restore', { clipId: clip.id, range: clip.marked ?? undefined });
  showPanel('queue');
}

/** The ways in which the system can show what a job wrote. A browser has none. */
export function revealsOf({ id: jobId, status, output }: Job): { label: string; run(): Promise<void> }[] {
  if (status !== 'done' || !output || useProject.getState().app?.host !== 'desktop') return [];
  const play = { label: 'Play', run: () => host.call('queue.reveal', { jobId, how: 'play' }) };
  const show = { label: 'Show in folder', run: () => host.call('queue.reveal', { jobId, how: 'folder' }) };
  return isPlayable(output.path) ? [play, show] : [show];
}

function announce(job: Job, name?: string): void {
  const { clipId, status, output, failure, search, count } = job;
  if (status === 'failed') notify(`${name}: ${failure?.message}`, { failed: true });
  if (status !== 'done') return;
  if (output) {
    const caveat = changedNothing(job) ? ', but nothing in it was repaired' : '';
    notify(`Exported ${nameOf(output.path)}${caveat}.`, { action: revealsOf(job)[0] });
  } else if (!search) notify(`Restored ${name}.`);
  else if (!count) notify(`The search found nothing new in ${name}. A higher sensitivity may show more.`);
  else {
    const run = (): void => {
      chooseClip(clipId);
      openReview();
    };
    notify(`${formatCount(count, 'finding')} in ${name}.`, { action: { label: 'Review them', run } });
  }
}

/** Speaks up only while the queue itself is out of sight. */
export function announceFinishedJobs(): void {
  useProject.subscribe((state, previous) => {
    const { panel, panelOpen } = useShell.getState();
    if (panelOpen && panel === 'queue') return;
    for (const job of jobsOf(state)) {
      if (jobsOf(previous).some((before) => before.id === job.id && isUnfinished(before)))
        announce(job, clipsOf(state).find(({ id }) => id === job.clipId)?.name);
    }
  });
}
