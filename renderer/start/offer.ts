import type { Clip } from '../../common/api/state';
import type { Correction } from '../../common/corrections';
import { Mask } from '../../common/masks/mask';
import { kindsFor, type Medium, type Need } from '../../common/survey';
import { switchOn } from '../corrections/actions';
import { host } from '../host';
import { nearestDamage } from '../masks/damage';
import { isDamaged, useTally } from '../masks/findings';
import { editMasks, useMasks } from '../masks/store';
import { wholeClip } from '../playback/ranges';
import { playhead, seek, usePlayback } from '../playback/store';
import { currentClip, updateClip } from '../project/store';
import { chooseTool } from '../tools/store';
import { showWipe } from '../viewer/store';

export const NEED_NAMES: Record<Need, string> = {
  dust: 'Dust and scratches',
  dropouts: 'Tape dropouts',
  stamp: 'A date stamp',
  flicker: 'Flicker',
  shake: 'Shake',
  noise: 'Noise',
};

const SEARCHES: Partial<Record<Need, Medium>> = { dust: 'film', dropouts: 'tape' };
const CORRECTED_BY: Partial<Record<Need, Correction>> = {
  flicker: 'deflicker',
  shake: 'stabilise',
  noise: 'denoise',
};

export const changesWholePicture = (need: Need): boolean => need in CORRECTED_BY;

/** Goes to the first damage that the search finds, unless the user has moved or this frame has some. */
function showFirstDamage({ id, info }: Clip): void {
  const stops = [
    usePlayback.subscribe(() => stop()),
    useTally.subscribe(({ repaired }) => {
      if (currentClip()?.id !== id || isDamaged(playhead())) return stop();
      const frame = nearestDamage(useMasks.getState().index, info, playhead(), 1, repaired);
      if (frame !== null) seek(frame);
    }),
  ];
  const stop = (): void => stops.forEach((stop) => stop());
}

/** Sets going what each need calls for, and shows before and after. */
export async function cleanUp(clip: Clip, needs: Need[]): Promise<void> {
  const { detect, survey } = clip;
  const find = kindsFor(...needs.flatMap((need) => SEARCHES[need] ?? []));
  const corrections = needs.flatMap((need) => CORRECTED_BY[need] ?? []);
  updateClip(clip, { offer: 'taken', ...(find.length > 0 && { detect: { ...detect, find } }) });
  if (corrections.length > 0) switchOn(clip, corrections);
  const stamp = needs.includes('stamp') ? survey?.stamp : undefined;
  if (stamp) {
    const shape = { kind: 'rectangle', ...stamp };
    const placed = { id: crypto.randomUUID(), order: useMasks.getState().top + 1, frames: wholeClip(clip) };
    editMasks('Remove date stamp', { put: [Mask.parse({ ...placed, role: 'overlay', shape })] });
  }
  // With a brush in hand, a miss of the divider would paint.
  chooseTool('select');
  // Half of a stamp is then seen to have gone.
  showWipe(stamp && stamp.x + stamp.width / 2);
  if (find.length === 0) return;
  showFirstDamage(clip);
  await host.call('queue.find', { clipId: clip.id });
}

/** With no questions: the format plays anywhere, and the file goes into Lacuna's own folder. */
export async function saveToShare({ id: clipId }: Clip): Promise<void> {
  await host.call('queue.export', { clipId, settings: { format: 'share' } });
}
