import { useEffect, useState } from 'react';
import { playhead, usePlayback } from './store';

/** What a step sets off waits this long, so that the picture reaches the screen first. */
export const AFTER_STEP_MS = 60;

/** Calls `follow` soon after the playhead has moved, and no more often than that. Gives a function that stops it. */
export function afterSteps(follow: () => void): () => void {
  let timer: number | undefined;
  const stop = usePlayback.subscribe(({ frame }, previous) => {
    if (frame === previous.frame) return;
    timer ??= window.setTimeout(() => {
      timer = undefined;
      follow();
    }, AFTER_STEP_MS);
  });
  return () => {
    clearTimeout(timer);
    stop();
  };
}

/** The playhead, a moment late: for lists, which are slow to draw. */
export function useTrailingPlayhead(): number {
  const [frame, setFrame] = useState(playhead);
  useEffect(() => afterSteps(() => setFrame(playhead())), []);
  return frame;
}
