import type { Clip } from '../../common/api/state';
import { host } from '../host';
import { showFailure } from '../notices/store';
import { watch } from '../watch';
import { Sound } from './sound';
import { pause, playhead, upcoming, usePlayback } from './store';

/** A frame may be this late and be made up for. Beyond it, the clock waits for the picture. */
const GRACE_MS = 100;
/** After a wait, the sound stays off until the picture has run freely for this long, or it would stutter. */
const STEADY_MS = 400;

/** Moves the playhead at the clip's own pace, with its sound. It waits for a frame that is not ready. */
export function runPlayer(clip: Clip, isReady: (frame: number) => boolean, signal: AbortSignal): void {
  const clipId = clip.id;
  let timestamps: number[] = [];
  /** When the frame on screen was due. */
  let shownAt = 0;
  let waitedAt = -Infinity;
  let request = 0;

  // Until the true times arrive, or if they never do, the mean rate serves.
  host.call('clips.timestamps', { clipId }, { signal }).then(
    (times) => (timestamps = times),
    () => {},
  );
  const secondsAt = (frame: number): number => timestamps[frame] ?? frame / clip.info.frameRate;
  const millisecondsOf = (frame: number): number =>
    Math.max(
      1,
      1000 *
        (frame + 1 < timestamps.length ? timestamps[frame + 1] - timestamps[frame] : 1 / clip.info.frameRate),
    );
  const sound = new Sound((span) =>
    host.call('clips.sound', { clipId, ...span }, { signal }).catch((error) => void showFailure(error)),
  );

  /** A clip may have more frames a second than the screen, so one refresh may pass several. */
  function advance(now: number): void {
    for (let due; now >= (due = shownAt + millisecondsOf(playhead()));) {
      const [next] = upcoming(1);
      if (next === undefined) return pause();
      const late = now - due > GRACE_MS;
      if (late) waitedAt = now;
      if (!isReady(next)) return;
      shownAt = late ? now : due;
      if (next !== playhead() + 1) sound.stop();
      usePlayback.setState({ frame: next });
    }
  }

  function tick(now: number): void {
    request = requestAnimationFrame(tick);
    advance(now);
    const { frame, speed, muted } = usePlayback.getState();
    if (speed !== 1 || muted || clip.info.soundTracks === 0 || now - waitedAt < STEADY_MS) sound.stop();
    else sound.follow(secondsAt(frame) + Math.max(0, now - shownAt) / 1000);
  }

  function stop(): void {
    cancelAnimationFrame(request);
    sound.stop();
  }

  watch(usePlayback, signal, ({ speed }, previous) => {
    if (speed === previous.speed) return;
    stop();
    [shownAt, waitedAt] = [performance.now(), -Infinity];
    if (speed !== 0) request = requestAnimationFrame(tick);
  });
  // A hidden page gets no refreshes, and the sound would run on without the picture.
  document.addEventListener('visibilitychange', () => document.hidden && pause(), { signal });
  signal.addEventListener('abort', stop);
}
