import type { Clip } from '../../common/api/state';
import type { Mask } from '../../common/masks/mask';
import { host } from '../host';
import { notify } from '../notices/store';
import { playhead } from '../playback/store';
import { editMasks, useMasks } from './store';

/** If no logo or stamp is found in a new box, says so, and offers to rebuild all of it. */
export async function offerPlainMask(clip: Clip, drawn: Mask): Promise<void> {
  if (drawn.role !== 'overlay') return;
  const current = (): Mask | undefined => useMasks.getState().index.get(drawn.id);
  if (
    (await host.call('viewer.hasOverlay', { clipId: clip.id, mask: drawn, frame: playhead() })) ||
    !current()
  )
    return;
  function run(): void {
    const mask = current();
    if (mask) editMasks('Rebuild the box', { put: [{ ...mask, role: 'damage' }] });
  }
  notify('No logo or stamp was found in that box.', { action: { label: 'Rebuild the whole box', run } });
}
