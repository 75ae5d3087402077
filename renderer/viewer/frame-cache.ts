import { reportOf } from '../../common/failure';
import type { Picture } from '../../common/pictures';

/** One frame of the original, with its width and height divided by `shrink`. */
export interface Still {
  frame: number;
  shrink: number;
  picture: Picture;
}

export const CACHE_BYTES = 320e6;

type Load = (frame: number, shrink: number, signal: AbortSignal) => Promise<Picture>;

/** Keeps the frames around the playhead. One request is in flight at a time, and the latest wish wins. */
export class FrameCache {
  readonly failures = new Map<number, string>();
  private readonly stills = new Map<number, Still>();
  private bytes = 0;
  private wanted: number[] = [];
  private shrink = 1;
  private flight: { frame: number; isSeek: boolean; controller: AbortController } | null = null;

  constructor(
    private readonly load: Load,
    /** `sought` is a frame that was wanted on screen when it was asked for, though it may be no longer. */
    private readonly onChange: (sought?: Still) => void,
  ) {}

  get(frame: number): Still | undefined {
    return this.stills.get(frame);
  }

  /**
   * The first of `frames` is the one to show; the rest are fetched ahead, in order. With `landSeeks`, one that is no
   * longer wanted is left to land, since otherwise a fast drag would never show a picture.
   */
  want(frames: number[], shrink: number, landSeeks = true): void {
    // A failure may pass, so a frame gets another try whenever the playhead comes to it.
    if (frames[0] !== this.wanted[0]) this.failures.delete(frames[0]);
    this.wanted = frames;
    this.shrink = shrink;
    if (this.flight && !(this.flight.isSeek && landSeeks) && !frames.includes(this.flight.frame))
      this.flight.controller.abort();
    void this.fetchNext();
  }

  stop(): void {
    this.wanted = [];
    this.flight?.controller.abort();
  }

  private async fetchNext(): Promise<void> {
    const { shrink } = this;
    const frame = this.wanted.find(
      (n) => (this.get(n)?.shrink ?? Infinity) > shrink && !this.failures.has(n),
    );
    if (this.flight || frame === undefined) return;

    const { isSeek, controller } = (this.flight = {
      frame,
      isSeek: frame === this.wanted[0],
      controller: new AbortController(),
    });
    try {
      this.keep({ frame, shrink, picture: await this.load(frame, shrink, controller.signal) });
    } catch (error) {
      if (!controller.signal.aborted) this.failures.set(frame, reportOf(error).message);
    }
    this.flight = null;
    this.onChange(isSeek ? this.get(frame) : undefined);
    void this.fetchNext();
  }

  private keep(still: Still): void {
    this.drop(still.frame);
    for (const oldest of this.stills.keys()) {
      if (this.bytes + still.picture.rgba.length <= CACHE_BYTES) break;
      if (!this.wanted.includes(oldest)) this.drop(oldest);
    }
    this.stills.set(still.frame, still);
    this.bytes += still.picture.rgba.length;
  }

  private drop(frame: number): void {
    this.bytes -= this.get(frame)?.picture.rgba.length ?? 0;
    this.stills.delete(frame);
  }
}
