import type { Clip } from '../../common/api/state';
import { nearestDamage } from '../masks/damage';
import { useMasks } from '../masks/store';
import { notify } from '../notices/store';
import { playhead, seek } from './store';

export function jumpToDamage(clip: Clip, direction: 1 | -1): void {
  const frame = nearestDamage(useMasks.getState().index, clip.info, playhead(), direction);
  if (frame === null) notify(`No ${direction > 0 ? 'later' : 'earlier'} frame has a mask.`);
  else seek(frame);
}

export function jumpToCut({ cuts, info }: Clip, direction: 1 | -1): void {
  const frame = playhead();
  seek(
    direction > 0
      ? (cuts?.find((cut) => cut > frame) ?? info.frameCount - 1)
      : (cuts?.findLast((cut) => cut < frame) ?? 0),
  );
}
