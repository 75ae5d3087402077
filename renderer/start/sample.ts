import { create } from 'zustand';
import { host } from '../host';
import { runTask } from '../notices/store';
import { mayLeaveProject } from '../project/leave-dialog';
import { currentClip } from '../project/store';
import { useView } from '../viewer/store';

/** Leaves the sample's scratch, and most of its dust, on the side of the original. */
const WIPE = 0.62;

export const useSampleHint = create(() => ({ clipId: null as string | null }));

export async function openSample(): Promise<void> {
  if (!(await mayLeaveProject())) return;
  await runTask('Making the sample', (options) => host.call('project.openSample', {}, options));
  useView.setState({ mode: 'wipe', wipe: WIPE });
  useSampleHint.setState({ clipId: currentClip()?.id ?? null });
}
