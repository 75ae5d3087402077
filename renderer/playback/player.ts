import type { Clip } from '../../common/api/state';
import { host } from '../host';
import { watch } from '../watch';
import { pause, upcoming, usePlayback } from './store';

/** Moves the playhead at the clip's own pace. It slows down for a frame that is not ready, and never drops one. */
export function runPlayer(clip: Clip, isReady: (frame: number) => boolean, signal: AbortSignal): void {
  let timestamps: number[] = [];
  let shownAt = 0;
  let request = 0;

  // Until the true times arrive, or if they never do, the mean rate serves.
  host.call('clips.timestamps', { clipId: clip.id }, { signal }).then(
    (times) => (timestamps = times),
    () => {},
  );
  const millisecondsOf = (frame: number): number =>
    1000 *
    (frame + 1 < timestamps.length ? timestamps[frame + 1] - timestamps[frame] : 1 / clip.info.frameRate);

  function tick(now: number): void {
    request = requestAnimationFrame(tick);
    // A clip may have more frames a second than the screen.
    for (;;) {
      const duration = Math.max(1, millisecondsOf(usePlayback.getState().frame));
      if (now < shownAt + duration) return;
      const [next] = upcoming(1);
      if (next === undefined) return pause();
      if (!isReady(next)) return void (shownAt = now - duration);
      shownAt = now - shownAt > 250 + duration ? now : shownAt + duration;
      usePlayback.setState({ frame: next });
    }
  }

  watch(usePlayback, signal, ({ speed }, previous) => {
    if (speed === previous.speed) return;
    cancelAnimationFrame(request);
    shownAt = performance.now();
    if (speed !== 0) request = requestAnimationFrame(tick);
  });
  signal.addEventListener('abort', () => cancelAnimationFrame(request));
}
