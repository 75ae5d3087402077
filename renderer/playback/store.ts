import { create } from 'zustand';
import type { Clip } from '../../common/api/state';
import { clamp } from '../../common/numbers';
import { host } from '../host';
import { currentClip } from '../project/store';
import { watch } from '../watch';
import { framesAfter, wholeClip } from './ranges';

const TOP_SPEED = 8;

export const usePlayback = create(() => ({
  frame: 0,
  /** Frames to a step: 0 is paused, and less than 0 is backwards. */
  speed: 0,
  loop: false,
  muted: false,
  scrubbing: false,
}));

export const playhead = (): number => usePlayback.getState().frame;
export const pause = (): void => usePlayback.setState({ speed: 0 });

export function seek(frame: number): void {
  const last = (currentClip()?.info.frameCount ?? 1) - 1;
  usePlayback.setState({ frame: clamp(frame, 0, last), speed: 0 });
}

/** The frames that playback will show next. */
export function upcoming(count: number): number[] {
  const { frame, speed, loop } = usePlayback.getState();
  const clip = currentClip();
  return clip ? framesAfter(frame, speed, (loop && clip.marked) || wholeClip(clip), loop, count) : [];
}

/** Asked again in the same direction, it doubles the speed. At the end of the clip it starts over. */
export function play(clip: Clip, direction: 1 | -1): void {
  const { frame, speed, loop } = usePlayback.getState();
  const ends = [0, clip.info.frameCount - 1];
  const [start, end] = direction > 0 ? ends : ends.reverse();
  usePlayback.setState({
    frame: frame === end && !loop ? start : frame,
    speed: speed * direction > 0 ? clamp(2 * speed, -TOP_SPEED, TOP_SPEED) : direction,
  });
}

/** Where each clip was left. The host stores this too, but tells of it only with its next change. */
const leftAt = new Map<string, number>();

export function followPlayhead(clip: Clip, signal: AbortSignal): void {
  usePlayback.setState({ frame: leftAt.get(clip.id) ?? clip.playhead, speed: 0, scrubbing: false });
  watch(usePlayback, signal, ({ frame }, previous) => {
    if (frame === previous.frame) return;
    leftAt.set(clip.id, frame);
    // A playhead that goes unsaved is not worth a message.
    host.call('clips.update', { clipId: clip.id, playhead: frame }).catch(() => {});
  });
}
