import type { Clip, Marker } from '../../common/api/state';
import { nearestDamage } from '../masks/damage';
import { useTally } from '../masks/findings';
import { useMasks } from '../masks/store';
import { notify } from '../notices/store';
import { playhead, seek } from './store';

export function jumpToDamage(clip: Clip, direction: 1 | -1): void {
  const frame = nearestDamage(
    useMasks.getState().index,
    clip.info,
    playhead(),
    direction,
    useTally.getState().repaired,
  );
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

export function jumpToMarker({ markers }: Clip, direction: 1 | -1): void {
  const beyond = ({ frame }: Marker): boolean => (frame - playhead()) * direction > 0;
  const marker = direction > 0 ? markers.find(beyond) : markers.findLast(beyond);
  if (marker) seek(marker.frame);
  else notify(`No ${direction > 0 ? 'later' : 'earlier'} frame has a marker.`);
}
