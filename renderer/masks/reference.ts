import type { Clip } from '../../common/api/state';
import { chooseFiles, chooseSaveFile, host } from '../host';
import { notify, runTask } from '../notices/store';
import { playhead } from '../playback/store';

/** An exported frame has its number in its name, so that it finds its way back wherever the playhead is. */
const FRAME_IN_NAME = /-frame-(\d{1,7})\D*$/;

export async function exportFrame(clip: Clip): Promise<void> {
  const frame = playhead();
  const chosen = await chooseSaveFile('frame', `${clip.name.replace(/\.[^.]*$/, '')}-frame-${frame}.png`);
  if (!chosen) return;
  await runTask('Exporting the frame', (options) =>
    host.call('masks.exportFrame', { clipId: clip.id, frame, file: chosen.file }, options),
  );
  notify(`Saved ${chosen.name}. Retouch it at the same size, and bring it back with “Use retouched”.`);
}

export async function importReference(clip: Clip, maskId: string): Promise<void> {
  const [chosen] = await chooseFiles('reference');
  if (!chosen) return;
  const frame = Number(FRAME_IN_NAME.exec(chosen.name)?.[1] ?? playhead());
  await runTask(`Reading ${chosen.name}`, (options) =>
    host.call('masks.useReference', { clipId: clip.id, maskId, frame, file: chosen.file }, options),
  );
  notify(`The mask is filled from ${chosen.name}, as frame ${frame}.`);
}
