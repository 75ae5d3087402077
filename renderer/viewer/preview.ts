import { create } from 'zustand';
import type { Clip } from '../../common/api/state';
import type { FrameRange } from '../../common/frames';
import { MAX_REACH } from '../../common/limits';
import type { Repair } from '../../common/pictures';
import { host } from '../host';
import { marksDamage } from '../masks/damage';
import { useMasks } from '../masks/store';
import { clamp } from '../numbers';
import { contains, wholeClip } from '../playback/ranges';
import { pause, upcoming, usePlayback } from '../playback/store';
import { clipOf, useProject } from '../project/store';
import { noteRestored } from '../timeline/restored';
import { watch } from '../watch';
import { CACHE_BYTES, FrameCache, type Still } from './frame-cache';
import { RepairCache } from './repair-cache';
import { useView, zoomOf } from './store';

interface PreviewState {
  still: Still | null;
  /** The repair of the still's frame. */
  repair: Repair | null;
  waitingFor: 'frame' | 'repair' | null;
  frameFailure?: string;
  repairFailure?: string;
}

const BLANK: PreviewState = { still: null, repair: null, waitingFor: 'frame' };

/** The pixels on screen. */
export const usePreview = create(() => BLANK);

/** Steps from the playhead, in the order in which they are fetched. */
const NEARBY_FRAMES = [1, 2, -1, 3, -2, 4, 5, -3, 6, -4];
const NEARBY_REPAIRS = [1, 2, -1];
const PLAYBACK_LEAD = 32;
/** Playback may soften a larger picture down to this, where the view is too small to show it all anyway. */
const PLAYBACK_PIXELS = 600_000;
/** Neighbours are repaired only once the user rests, so that they never hold up the next stroke. */
const REST_MS = 400;

/** Fetches what the playhead, the view and the masks call for, and publishes the best that it has. */
export class Preview {
  private readonly frames: FrameCache;
  private readonly repairs: RepairCache;
  private restTimer = 0;

  constructor(
    private readonly clip: Clip,
    private readonly signal: AbortSignal,
  ) {
    const clipId = clip.id;
    this.frames = new FrameCache(
      (frame, shrink, signal) => host.call('viewer.frame', { clipId, frame, shrink }, { signal }),
      (sought) => this.update(sought),
    );
    this.repairs = new RepairCache(
      (range, { signal, onUpdate }) => {
        const receive = (repair: Repair): void => {
          if (repair.pieces.length > 0) noteRestored(repair.frame);
          onUpdate?.(repair);
        };
        return host.call('viewer.repair', { clipId, range }, { signal, onUpdate: receive });
      },
      () => this.update(),
    );

    watch(usePlayback, signal, () => this.update());
    watch(useView, signal, () => this.update());
    watch(useMasks, signal, ({ touched, loaded }, previous) => {
      if (touched !== previous.touched) this.invalidate(loaded ? touched : [wholeClip(clip)]);
    });
    watch(useProject, signal, (state, previous) => {
      if (clipOf(state)?.settings !== clipOf(previous)?.settings) this.invalidate([wholeClip(clip)]);
    });
    signal.addEventListener('abort', () => {
      this.frames.stop();
      this.repairs.stop();
      clearTimeout(this.restTimer);
      usePreview.setState(BLANK, true);
    });
    this.update();
  }

  isReady(frame: number): boolean {
    return this.frames.failures.has(frame) || (!!this.frames.get(frame) && !this.awaitsRepair(frame));
  }

  private isDamaged(frame: number): boolean {
    return useMasks.getState().index.at(frame).some(marksDamage);
  }

  private awaitsRepair(frame: number): boolean {
    return !this.repairs.isSettled(frame) && this.isDamaged(frame);
  }

  private invalidate(ranges: FrameRange[]): void {
    this.repairs.invalidate((frame) =>
      ranges.some(({ from, to }) => from - MAX_REACH <= frame && frame < to + MAX_REACH),
    );
    this.update();
  }

  private update(sought?: Still): void {
    if (this.signal.aborted) return;
    const { frame, speed } = usePlayback.getState();
    const frameFailure = this.frames.failures.get(frame);
    if (frameFailure && speed !== 0) return pause();
    this.fetchFrames();
    this.fetchRepairs();

    const still = this.frames.get(frame) ?? sought ?? usePreview.getState().still;
    const entry = still && this.isDamaged(still.frame) ? this.repairs.get(still.frame) : undefined;
    const repairing =
      !useMasks.getState().loaded || [frame, ...(speed ? upcoming(1) : [])].some((n) => this.awaitsRepair(n));
    usePreview.setState({
      still,
      repair: entry?.repair ?? null,
      waitingFor: still?.frame !== frame ? 'frame' : repairing ? 'repair' : null,
      frameFailure,
      repairFailure: entry?.stale ? undefined : entry?.failure,
    });
  }

  private around(steps: number[]): number[] {
    const { frame } = usePlayback.getState();
    return steps.map((step) => frame + step).filter((n) => contains(wholeClip(this.clip), n));
  }

  private fetchFrames(): void {
    const { frame, speed, scrubbing } = usePlayback.getState();
    const view = useView.getState();
    if (!view.stage) return;
    const { width, height } = this.clip.info.layout;
    const excess = 1 / (zoomOf(view) * Math.max(1, this.clip.info.pixelAspect));
    const softened = Math.ceil(Math.min(excess, Math.sqrt((width * height) / PLAYBACK_PIXELS)));
    const wanted = Math.max(Math.floor(excess), speed || scrubbing ? softened : 1);
    const shrink = view.mode === 'difference' ? 1 : clamp(wanted, 1, 16);
    const room = Math.max(1, Math.floor((CACHE_BYTES * shrink * shrink) / (4 * width * height)) - 1);
    const ahead = speed ? upcoming(PLAYBACK_LEAD / 4) : scrubbing ? [] : this.around(NEARBY_FRAMES);
    this.frames.want([frame, ...ahead.slice(0, room)], shrink);
  }

  private fetchRepairs(): void {
    const { frame, speed } = usePlayback.getState();
    const want = (frames: number[]): void => this.repairs.want(frames.filter((n) => this.isDamaged(n)));
    clearTimeout(this.restTimer);
    if (!this.frames.get(frame)) this.repairs.stop();
    else if (speed !== 0) want([frame, ...upcoming(PLAYBACK_LEAD)]);
    else if (this.awaitsRepair(frame)) want([frame]);
    else this.restTimer = window.setTimeout(() => want([frame, ...this.around(NEARBY_REPAIRS)]), REST_MS);
  }
}
