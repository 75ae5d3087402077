import { create } from 'zustand';
import type { Tally } from '../../common/api/findings';
import { contains, type FrameRange } from '../../common/frames';
import { marksDamage } from '../../common/masks/rasterise';
import { host } from '../host';
import { oneAtATime } from '../latest';
import { showFailure } from '../notices/store';
import { afterSteps } from '../playback/after-step';
import { playhead, usePlayback } from '../playback/store';
import { watch } from '../watch';
import { holdFindings, useMasks } from './store';

/** Findings are held for this many frames on either side of the playhead, and fetched anew within `MARGIN` of the end. */
const HELD = 8;
const MARGIN = 3;

const NO_FINDINGS: Tally = {
  repaired: new Uint8Array(0),
  doubtful: new Uint8Array(0),
  unreviewed: 0,
  accepted: 0,
  rejected: 0,
  proposed: {},
  belowThreshold: 0,
};

/** The findings of the clip on screen, in sum. */
export const useTally = create(() => NO_FINDINGS);

/** Whether `useMasks` has all that lies in this frame. */
export function knowsMasksAt(frame: number): boolean {
  const { loaded, findingsIn } = useMasks.getState();
  return loaded && !!findingsIn && contains(findingsIn, frame);
}

export function isDamaged(frame: number): boolean {
  if (useMasks.getState().index.at(frame).some(marksDamage)) return true;
  return !knowsMasksAt(frame) && useTally.getState().repaired[frame] > 0;
}

export const hasDamage = (range: FrameRange): boolean =>
  useTally.getState().repaired.subarray(range.from, range.to).some(Boolean) ||
  useMasks.getState().index.within(range).some(marksDamage);

/** A clip may have a million findings, so the page holds only their tally and those near the playhead. */
export function followFindings(clipId: string, signal: AbortSignal): void {
  const fetchTally = oneAtATime(() =>
    host
      .call('findings.tally', { clipId }, { signal })
      .then((tally) => signal.aborted || useTally.setState(tally), showFailure),
  );
  const fetchNearby = oneAtATime(async () => {
    const frame = playhead();
    if (!useMasks.getState().loaded || [Math.max(0, frame - MARGIN), frame + MARGIN].every(knowsMasksAt))
      return;
    const range = { from: Math.max(0, frame - HELD), to: frame + HELD + 1 };
    const found = await host.call('findings.within', { clipId, range }, { signal }).catch((error) => {
      showFailure(error);
      return [];
    });
    if (!signal.aborted) holdFindings(found, range);
  });

  useTally.setState(NO_FINDINGS);
  watch(usePlayback, signal, ({ frame }) => knowsMasksAt(frame) || fetchNearby());
  signal.addEventListener('abort', afterSteps(fetchNearby));
  watch(useMasks, signal, ({ touched, loaded }, previous) => {
    if (touched === previous.touched || !loaded) return;
    fetchNearby();
    fetchTally();
  });
}
