import { create } from 'zustand';
import type { Clip } from '../../common/api/state';
import type { FrameRange } from '../../common/frames';
import { MAX_REACH } from '../../common/limits';
import { host } from '../host';
import { hasDamage } from '../masks/findings';
import { useMasks } from '../masks/store';
import { wholeClip } from '../playback/ranges';
import { usePlayback } from '../playback/store';
import { changesRepair, clipOf, jobsOf, useProject } from '../project/store';
import { useShell } from '../shell/store';
import { watch } from '../watch';

/** The cache is asked about this many frames at a time, so that no question holds up the viewer for long. */
const CHUNK = 256;
/** How long the user must rest before the next question. */
const REST_MS = 700;

/** 1 for each frame whose repair is in the cache. It is changed in place, and the state replaced. */
export const useRestored = create(() => ({ frames: new Uint8Array(0), clearings: 0 }));

export function noteRestored(frame: number): void {
  const { frames } = useRestored.getState();
  if (!frames[frame]) useRestored.setState({ frames: frames.fill(1, frame, frame + 1) });
}

export const noteCacheShrank = (): void =>
  useRestored.setState(({ clearings }) => ({ clearings: clearings + 1 }));

/** Keeps `useRestored` true to the cache, in the background and nearest the playhead first. */
export function followRestored(clip: Clip, signal: AbortSignal): void {
  const { frameCount } = clip.info;
  const frames = new Uint8Array(frameCount);
  const doubted = new Set<number>();
  let timer = 0;
  let asking = false;

  function askAfter(delay: number): void {
    clearTimeout(timer);
    timer = window.setTimeout(askNext, delay);
  }

  async function askNext(): Promise<void> {
    const { frame, speed } = usePlayback.getState();
    if (useShell.getState().dialog === 'review') return askAfter(REST_MS);
    if (asking || speed !== 0 || doubted.size === 0 || signal.aborted) return;
    const remoteness = (chunk: number): number => Math.abs((chunk + 0.5) * CHUNK - frame);
    const chunk = [...doubted].reduce((a, b) => (remoteness(a) <= remoteness(b) ? a : b));
    const range = { from: chunk * CHUNK, to: Math.min(frameCount, (chunk + 1) * CHUNK) };
    const damaged = hasDamage(range);
    doubted.delete(chunk);
    asking = true;
    // If the cache cannot be read, the preview says so; the lane just stays empty.
    const restored = damaged
      ? await host.call('viewer.restored', { clipId: clip.id, range }, { signal }).catch(() => [])
      : [];
    asking = false;
    if (signal.aborted) return;
    frames.fill(0, range.from, range.to);
    for (const { from, to } of restored) frames.fill(1, from, to);
    useRestored.setState({ frames });
    askAfter(damaged ? REST_MS / 4 : 0);
  }

  function doubt(ranges: FrameRange[]): void {
    for (const { from, to } of ranges) {
      const end = Math.min(frameCount, to + MAX_REACH);
      for (let chunk = Math.floor(Math.max(0, from - MAX_REACH) / CHUNK); chunk * CHUNK < end; chunk++)
        doubted.add(chunk);
    }
  }

  useRestored.setState({ frames });
  watch(usePlayback, signal, () => askAfter(REST_MS));
  watch(useMasks, signal, ({ touched }, previous) => {
    if (touched !== previous.touched) doubt(touched);
    askAfter(REST_MS);
  });
  watch(useRestored, signal, ({ clearings }, previous) => {
    if (clearings === previous.clearings) return;
    doubt([wholeClip(clip)]);
    askAfter(0);
  });
  watch(useProject, signal, (state, previous) => {
    const wasIdle = doubted.size === 0;
    if (changesRepair(clipOf(state), clipOf(previous))) doubt([wholeClip(clip)]);
    for (const job of jobsOf(state)) {
      if (job.clipId !== clip.id || job.search || jobsOf(previous).includes(job)) continue;
      const range = job.range ?? wholeClip(clip);
      const reached = range.from + (job.progress?.done ?? 0);
      doubt([job.status === 'running' ? { from: reached, to: reached + 1 } : range]);
    }
    if (wasIdle) askAfter(REST_MS);
  });
}
