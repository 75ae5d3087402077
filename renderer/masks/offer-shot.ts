import type { Clip } from '../../common/api/state';
import { contains } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { rasteriseMask } from '../../common/masks/rasterise';
import type { Picture } from '../../common/pictures';
import { host } from '../host';
import { notify } from '../notices/store';
import { shotAt } from '../playback/ranges';
import { currentClip } from '../project/store';
import { whenPreviewed } from '../viewer/preview-store';
import { requireRange, retime } from './actions';
import { standsIn } from './lasting';
import { useMasks } from './store';

/** Steps from the mask's frame. Not the very next, which a film transfer may have repeated, dust and all. */
const LOOKED_AT = [2, 3, -2, -3];

/** A mask of one frame over something that stays would have it copied back in from the next. Offers to cover the shot. */
export async function offerShot(clip: Clip, { id, frames, role, source }: Mask): Promise<void> {
  if (role !== 'damage' || source || frames.to - frames.from > 1) return;
  const unchanged = (): Mask | undefined => {
    const mask = currentClip()?.id === clip.id ? useMasks.getState().index.get(id) : undefined;
    return mask?.frames.from === frames.from && mask.frames.to === frames.to ? mask : undefined;
  };
  const shot = shotAt(frames.from, clip.cuts ?? [], clip.info.frameCount);
  const others = LOOKED_AT.map((step) => frames.from + step).filter((frame) => contains(shot, frame));
  await whenPreviewed();
  const pictures: Picture[] = [];
  for (const frame of [frames.from, ...others.slice(0, 2)]) {
    if (!useMasks.getState().selected.some((mask) => mask.id === id)) return;
    pictures.push(await host.call('viewer.frame', { clipId: clip.id, frame }));
  }
  const mask = unchanged();
  if (!mask || !standsIn(pictures.slice(1), pictures[0], rasteriseMask(mask, frames.from, clip.info.layout)))
    return;

  function run(): void {
    const [mask, now] = [unchanged(), currentClip()];
    const range = mask && now && requireRange('shot', now, frames.from);
    if (range) retime([mask], range);
  }
  notify('What you covered stays in the next frames, so it would be copied back in.', {
    action: { label: 'Cover the whole shot', run },
  });
}
