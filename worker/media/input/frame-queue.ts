import type { Frame } from '../../picture/frame';
import type { Sink } from '../ffmpeg/pipe-reader';

export interface TimedFrame {
  frame: Frame;
  /** In seconds, on the file's own clock. */
  time: number;
}

/** How far a decoder may run ahead of its reader. */
const AHEAD = { bytes: 8 * 2 ** 20, fewest: 2, most: 16 };

/** Cuts a stream of bytes into frames and pairs each with its time, in a small ring of buffers. */
export class FrameQueue implements Sink {
  private readonly ahead: number;
  private readonly times: number[] = [];
  private readonly ready: Frame[] = [];
  private readonly spare: Frame[] = [];
  /** The frames taken last and the time before. */
  private readonly lent: Frame[] = [];
  private filling: Frame;
  private length = 0;
  private ended = false;
  private wake: (() => void) | undefined;

  constructor(private readonly frameSize: number) {
    this.ahead = Math.max(AHEAD.fewest, Math.min(AHEAD.most, Math.floor(AHEAD.bytes / frameSize)));
    this.filling = new Uint8Array(frameSize);
  }

  get hasRoom(): boolean {
    return this.ready.length < this.ahead;
  }

  space(): Uint8Array {
    return this.filling.subarray(this.length);
  }

  filled(bytes: number): boolean {
    this.length += bytes;
    if (this.length < this.frameSize) return true;
    this.ready.push(this.filling);
    [this.filling, this.length] = [this.spare.pop() ?? new Uint8Array(this.frameSize), 0];
    this.wake?.();
    return this.hasRoom;
  }

  addTime(time: number): void {
    this.times.push(time);
    this.wake?.();
  }

  end(): void {
    this.ended = true;
    this.wake?.();
  }

  async take(): Promise<TimedFrame | undefined> {
    while (this.ready.length === 0 || this.times.length === 0) {
      if (this.ended) return undefined;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const [[frame], [time]] = [this.ready.splice(0, 1), this.times.splice(0, 1)];
    if (this.lent.push(frame) > 2) this.spare.push(...this.lent.splice(0, 1));
    return { frame, time };
  }
}
