import type { Clip } from '../../common/api/state';
import { host } from '../host';
import { requireRange } from '../masks/actions';
import { notify } from '../notices/store';
import { playhead } from '../playback/store';

/** Makes the frame on screen the first of a shot, or no longer so. */
export async function toggleCut(clip: Clip): Promise<void> {
  const frame = playhead();
  if (!clip.cuts) return void requireRange('shot', clip);
  if (frame === 0) return notify('The first frame starts a shot already.');
  const isCut = clip.cuts.includes(frame);
  const cuts = isCut ? clip.cuts.filter((cut) => cut !== frame) : [...clip.cuts, frame];
  await host.call('clips.edit', { clipId: clip.id, label: isCut ? 'Remove cut' : 'Add cut', cuts });
  notify(isCut ? `Frame ${frame} no longer starts a shot.` : `Frame ${frame} starts a shot now.`);
}

/** Null takes the frame's marker away. */
export function setMarker(clip: Clip, frame: number, note: string | null): Promise<void> {
  const others = clip.markers.filter((marker) => marker.frame !== frame);
  const verb = note === null ? 'Remove' : others.length < clip.markers.length ? 'Edit' : 'Add';
  const markers = note === null ? others : [...others, { frame, note }];
  return host.call('clips.edit', { clipId: clip.id, label: `${verb} marker`, markers });
}
