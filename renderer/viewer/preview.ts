import type { Clip } from '../../common/api/state';
import { CORRECTION_REACH } from '../../common/corrections';
import { distantFramesOf } from '../../common/distant-frames';
import { contains, overlap, widened, type FrameRange } from '../../common/frames';
import { MAX_REACH } from '../../common/limits';
import type { Repair } from '../../common/pictures';
import { isCorrected } from '../corrections/actions';
import { host } from '../host';
import { isDamaged, knowsMasksAt, useTally } from '../masks/findings';
import { useMasks } from '../masks/store';
import { AFTER_STEP_MS } from '../playback/after-step';
import { wholeClip } from '../playback/ranges';
import { pause, playhead, upcoming, usePlayback } from '../playback/store';
import { changesRepair, clipOf, useProject } from '../project/store';
import { useShell } from '../shell/store';
import { noteRestored } from '../timeline/restored';
import { watch } from '../watch';
import { CACHE_BYTES, FrameCache, type Still } from './frame-cache';
import { BLANK, usePreview } from './preview-store';
import { ProxyFrames } from './proxy';
import { RepairCache, type RepairEntry } from './repair-cache';
import { useView, zoomOf } from './store';
import { shrinksFor } from './viewport';

/** Steps from the playhead, in the order in which they are fetched. */
const NEARBY_FRAMES = [1, -1, 2, -2, 3];
const NEARBY_REPAIRS = [1, 2, -1];
const PLAYBACK_LEAD = 48;
/** Neighbours are painted only once the frame itself has reached the screen. */
const PAINT_AHEAD_MS = 80;
/** Neighbours are repaired only once the user rests, so that they never hold up the next stroke. */
const REST_MS = 400;
const DRAG_REST_MS = 150;

const changes = (frame: number): boolean => isDamaged(frame) || isCorrected(frame);

/** Fetches what the playhead, the view and the masks call for, and publishes the best that it has. */
export class Preview {
  private readonly frames: FrameCache;
  private readonly repairs: RepairCache;
  private readonly proxy: ProxyFrames;
  private dragTimer = 0;
  private restTimer = 0;
  private paintTimer = 0;
  private steppedAt = 0;

  constructor(
    private readonly clip: Clip,
    private readonly signal: AbortSignal,
  ) {
    const clipId = clip.id;
    this.frames = new FrameCache(
      (frame, shrink, signal) => host.call('viewer.frame', { clipId, frame, shrink }, { signal }),
      // Where the proxy serves, it has already shown a later frame than one that was sought and left.
      (sought) => this.update(this.proxy.serves ? undefined : sought),
    );
    this.proxy = new ProxyFrames(clip, signal, (still) => this.update(still));
    this.repairs = new RepairCache(
      (range, { signal, onUpdate }) => {
        const receive = (repair: Repair): void => {
          if (repair.pieces.length > 0 && isDamaged(repair.frame)) noteRestored(repair.frame);
          onUpdate?.(repair);
        };
        return host.call('viewer.repair', { clipId, range }, { signal, onUpdate: receive });
      },
      () => this.update(),
    );

    watch(usePlayback, signal, ({ frame, speed }, previous) => {
      if (frame !== previous.frame && speed === 0) {
        this.repairs.retry(frame);
        this.steppedAt = performance.now();
      }
      this.update();
    });
    watch(useShell, signal, () => this.update());
    watch(useTally, signal, () => this.update());
    watch(useView, signal, () => this.update());
    watch(useMasks, signal, ({ touched, loaded, findingsIn }, previous) => {
      if (touched !== previous.touched) this.invalidate(loaded ? touched : [wholeClip(clip)]);
      else if (findingsIn !== previous.findingsIn) this.update();
    });
    watch(useProject, signal, (state, previous) => {
      if (changesRepair(clipOf(state), clipOf(previous))) this.invalidate([wholeClip(clip)]);
    });
    signal.addEventListener('abort', () => {
      this.frames.stop();
      this.repairs.stop();
      clearTimeout(this.restTimer);
      clearTimeout(this.paintTimer);
      clearTimeout(this.dragTimer);
      usePreview.setState(BLANK, true);
    });
    this.update();
  }

  retry(): void {
    this.frames.failures.clear();
    this.repairs.retry(playhead());
    this.update();
  }

  /** Whether playback may go on to this frame. It goes on to one that failed, to try it again and stop there. */
  isReady(frame: number): boolean {
    if (!this.frames.get(playhead())) return false;
    return this.frames.failures.has(frame) || (!!this.frames.get(frame) && !this.awaitsRepair(frame));
  }

  private awaitsRepair(frame: number): boolean {
    return !this.repairs.isSettled(frame) && changes(frame);
  }

  private invalidate(ranges: FrameRange[]): void {
    this.repairs.invalidate((frame) => {
      const reach = MAX_REACH + (isCorrected(frame) ? CORRECTION_REACH : 0);
      const near = widened({ from: frame, to: frame + 1 }, reach);
      const distant = distantFramesOf(near, this.clip.info.frameCount);
      return ranges.some((range) => overlap(range, near) || distant.some((at) => contains(range, at)));
    });
    this.update();
  }

  private repairOf(frame: number): RepairEntry | undefined {
    return changes(frame) ? this.repairs.get(frame) : undefined;
  }

  private update(sought?: Still): void {
    if (this.signal.aborted) return;
    const { frame, speed } = usePlayback.getState();
    const shrink = this.fetchFrames();
    const frameFailure = this.frames.failures.get(frame);
    if (frameFailure && speed !== 0) return pause();
    this.fetchRepairs();

    const still = this.frames.get(frame) ?? sought ?? usePreview.getState().still;
    const entry = still ? this.repairOf(still.frame) : undefined;
    const reading = !still || still !== this.frames.get(frame) || still.shrink > shrink;
    const repairing =
      (speed === 0 && !knowsMasksAt(frame)) ||
      [frame, ...(speed ? upcoming(1) : [])].some((n) => this.awaitsRepair(n));
    usePreview.setState({
      still,
      repair: entry?.repair ?? null,
      waitingFor: reading ? 'frame' : repairing ? 'repair' : null,
      frameFailure,
      repairFailure: entry?.stale ? undefined : entry?.failure,
    });
    clearTimeout(this.paintTimer);
    if (speed === 0 && !reading) this.paintTimer = window.setTimeout(() => this.paintAhead(), PAINT_AHEAD_MS);
  }

  private paintAhead(): void {
    const stills = this.around([1, -1]).flatMap((frame) => this.frames.get(frame) ?? []);
    usePreview.setState({
      beside: stills.map((still) => ({ still, repair: this.repairOf(still.frame)?.repair ?? null })),
    });
  }

  private around(steps: number[]): number[] {
    const { frame } = usePlayback.getState();
    return steps.map((step) => frame + step).filter((n) => contains(wholeClip(this.clip), n));
  }

  /** Gives the shrink that is wanted. */
  private fetchFrames(): number {
    const { frame, speed, scrubbing } = usePlayback.getState();
    const view = useView.getState();
    const { width, height } = this.clip.info.layout;
    const needsEveryLine = view.mode === 'difference' || view.inspection.field !== 'both';
    const { sharp, quick } = shrinksFor(this.clip.info, needsEveryLine ? 1 : zoomOf(view));
    // A frame that was not foreseen comes quickly first, and sharp after.
    const shrink = speed || scrubbing || !this.frames.get(frame) ? quick : sharp;
    const room = Math.max(1, Math.floor((CACHE_BYTES * shrink * shrink) / (4 * width * height)) - 1);
    const nearby = scrubbing ? [] : this.around(this.awaitsRepair(frame) ? [1] : NEARBY_FRAMES);
    const ahead = speed ? upcoming(PLAYBACK_LEAD / 6) : nearby;
    this.proxy.want(this.frames.get(frame) ? null : frame);
    // While the playhead is dragged on, decoding a frame that it has left would only slow the proxy.
    const early = scrubbing && this.proxy.serves ? this.steppedAt + DRAG_REST_MS - performance.now() : 0;
    clearTimeout(this.dragTimer);
    if (early > 0) this.dragTimer = window.setTimeout(() => this.update(), early);
    if (view.stage)
      this.frames.want(early > 0 ? [] : [frame, ...ahead.slice(0, room)], shrink, !this.proxy.serves);
    return shrink;
  }

  /** A request has a fixed cost of several frames, so playback asks seldom, and across the sound frames in between. */
  private fetchAhead(frames: number[]): void {
    const first = frames.findIndex((frame) => this.awaitsRepair(frame));
    if (first < 0 || first > PLAYBACK_LEAD / 2) return;
    // Those before the first are named too, so that they are not dropped to make room.
    this.repairs.want(
      frames.slice(0, frames.findLastIndex(changes) + 1).filter((frame, i) => i >= first || changes(frame)),
    );
  }

  private fetchRepairs(): void {
    const { frame, speed } = usePlayback.getState();
    const want = (frames: number[]): void => this.repairs.want(frames.filter((n) => changes(n)));
    clearTimeout(this.restTimer);
    const early = this.steppedAt + AFTER_STEP_MS - performance.now();
    // The review sheet hides the viewer, and has crops of its own to repair.
    if (!this.frames.get(frame) || useShell.getState().dialog === 'review') this.repairs.stop();
    else if (speed !== 0) this.fetchAhead([frame, ...upcoming(PLAYBACK_LEAD)]);
    else if (early > 0) this.restTimer = window.setTimeout(() => this.fetchRepairs(), early);
    else if (this.awaitsRepair(frame)) want([frame]);
    else this.restTimer = window.setTimeout(() => want([frame, ...this.around(NEARBY_REPAIRS)]), REST_MS);
  }
}
