import type { Clip } from '../../common/api/state';
import { host } from '../host';
import { requireRange } from '../masks/actions';
import { showFailure } from '../notices/store';
import type { Scope } from '../playback/ranges';
import { clipsOf, useProject } from '../project/store';
import { showPanel } from '../shell/store';
import { chooseTool } from '../tools/store';
import { useView } from '../viewer/store';
import { trySettings } from './store';

/** Sets the editor up for reviewing findings: they are in sight, and a click rejects one. */
function readyForReview(): void {
  chooseTool('select');
  useView.setState({ showsOverlay: true });
}

export function openFind(clip: Clip): void {
  showPanel('find');
  readyForReview();
  trySettings(clip.detect);
}

/** Queues a search of the clip, or with `all`, of every clip with this one's settings. */
export async function search(clip: Clip, scope: Scope | 'all'): Promise<void> {
  const range = scope === 'all' || scope === 'clip' ? undefined : requireRange(scope, clip);
  if (range === null) return;
  trySettings(null);
  readyForReview();
  for (const { id: clipId } of scope === 'all' ? clipsOf(useProject.getState()) : [clip]) {
    await host.call('clips.update', { clipId, detect: clip.detect });
    await host.call('queue.find', { clipId, range }).catch(showFailure);
  }
}
