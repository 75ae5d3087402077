import type { Source } from '../media';
import type { Frame } from '../picture/frame';

/** An idle decoder is closed after this long, so that its file is free to be moved. */
const IDLE_MS = 20_000;

interface Waiter {
  index: number;
  resolve(frame: Frame): void;
  reject(reason: unknown): void;
}

/** A decoder that stays open and moves forwards only as far as it is asked to. */
export class Cursor {
  /** The frame that it gives next. */
  position: number;
  /** Still on its way from a key frame to the first frame that was asked of it. */
  private seeking = true;
  private ahead = 0;
  private readonly waiters = new Set<Waiter>();
  private readonly closing = new AbortController();
  private wake: (() => void) | undefined;

  /** `keep` takes each frame that passes, and gives a copy that lasts. */
  constructor(
    source: Source,
    from: number,
    private readonly keep: (index: number, frame: Frame) => Frame,
    background: boolean,
  ) {
    this.position = from;
    this.run(source, background).then(
      () => this.close(),
      (error) => {
        this.close();
        for (const { reject } of this.waiters) reject(error);
      },
    );
  }

  get closed(): boolean {
    return this.closing.signal.aborted;
  }

  get awaited(): boolean {
    return this.waiters.size > 0;
  }

  get busy(): boolean {
    return this.seeking || this.headsFor(this.position);
  }

  /** Whether it will get to `index` without being asked. */
  headsFor(index: number): boolean {
    return index < this.ahead;
  }

  /** Waits for a frame at or after `position`. */
  async reach(index: number, signal: AbortSignal): Promise<Frame> {
    let forget = (): void => undefined;
    try {
      return await new Promise<Frame>((resolve, reject) => {
        const waiter = { index, resolve, reject };
        const cancel = (): void => {
          this.waiters.delete(waiter);
          reject(signal.reason);
        };
        forget = () => signal.removeEventListener('abort', cancel);
        signal.addEventListener('abort', cancel);
        this.waiters.add(waiter);
        this.wake?.();
      });
    } finally {
      forget();
    }
  }

  /** Goes on to `index` with nobody waiting. */
  runAhead(index: number): void {
    this.ahead = Math.max(this.ahead, index + 1);
    this.wake?.();
  }

  close(): void {
    this.closing.abort();
    this.wake?.();
  }

  private async run(source: Source, background: boolean): Promise<void> {
    for await (const lent of source.read(
      { from: this.position, to: source.frameCount },
      this.closing.signal,
      background,
    )) {
      const index = this.position++;
      const frame = this.keep(index, lent);
      this.seeking = false;
      for (const waiter of this.waiters) {
        if (waiter.index === index && this.waiters.delete(waiter)) waiter.resolve(frame);
      }
      while (
        this.position < source.frameCount &&
        !this.awaited &&
        this.position >= this.ahead &&
        !this.closed
      ) {
        await this.rest();
      }
    }
  }

  private async rest(): Promise<void> {
    const timer = setTimeout(() => this.close(), IDLE_MS);
    await new Promise<void>((resolve) => (this.wake = resolve));
    clearTimeout(timer);
  }
}
