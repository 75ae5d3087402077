import type { PixelLayout } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import { frameBytes, type Frame } from '../../picture/frame';
import { QUIET } from '../ffmpeg/arguments';
import { Child } from '../ffmpeg/child';
import type { Dialect } from '../ffmpeg/version';
import { named } from '../files';

export interface DecoderOptions {
  /** The file that messages name. */
  path: string;
  dialect: Dialect;
  input: string[];
  /** Filters that choose the frames. */
  choose: string[];
  /** Filters that bring them to `layout`. */
  convert: string[];
  layout: PixelLayout;
  background?: boolean;
}

/** A raw pipe has no timestamps, so each frame's time is printed to the log on its way past. */
const PRINT_TIME = "setpts='print(T,8);N/TB'";
const PRINTED_TIME = /^(?:\[Eval @ \w+\] )?(-?\d+\.\d{6}|-?nan)$/;
/** How far the decoder may run ahead of its reader. */
const AHEAD = { bytes: 16 * 2 ** 20, fewest: 2, most: 16 };

/** One ffmpeg that decodes frames into a small ring of buffers. */
export class Decoder {
  readonly child: Child;
  private readonly frameSize: number;
  private readonly ahead: number;
  private readonly times: number[] = [];
  private readonly ready: Frame[] = [];
  private readonly spare: Frame[] = [];
  /** The frames lent last and the time before. */
  private readonly lent: Frame[] = [];
  private filling: Frame | undefined;
  private filled = 0;
  private ended = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly options: DecoderOptions,
    private readonly signal: AbortSignal,
  ) {
    const { dialect, input, choose, convert, layout, background } = options;
    this.frameSize = frameBytes(layout);
    this.ahead = Math.max(AHEAD.fewest, Math.min(AHEAD.most, Math.floor(AHEAD.bytes / this.frameSize)));
    const args = [
      ...[...QUIET, '-copyts', ...dialect.asStored, ...input],
      ...['-vf', [...choose, PRINT_TIME, ...convert].join(','), ...dialect.everyFrame],
      // A threaded encoder would hold frames back, and a buffered pipe would copy them in small pieces.
      ...['-c:v', 'rawvideo', '-threads', '1', '-f', 'rawvideo', '-avioflags', 'direct', 'pipe:1'],
    ];
    this.child = new Child('ffmpeg', args, {
      signal,
      background,
      takeLogLine: (line) => this.takeTime(line),
    });
    this.child.output.on('data', (chunk: Buffer) => this.takePixels(chunk));
    void this.child.ended.then(() => {
      this.ended = true;
      this.wake?.();
    });
  }

  /** The next frame and its time in seconds. A frame stays valid while one more is taken. */
  async next(): Promise<{ frame: Frame; time: number } | undefined> {
    for (;;) {
      this.signal.throwIfAborted();
      if (this.ready.length > 0 && this.times.length > 0) return this.lend();
      if (this.ended) break;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    await this.child.succeeded((complaint) => {
      const message = `${named(this.options.path)} could not be decoded: ${complaint}.`;
      return new Failure('unreadable', message, { cause: this.child.log });
    });
    return undefined;
  }

  private lend(): { frame: Frame; time: number } {
    const [[frame], [time]] = [this.ready.splice(0, 1), this.times.splice(0, 1)];
    this.spare.push(...this.lent.splice(0, this.lent.push(frame) - 2));
    if (this.ready.length < this.ahead) this.child.output.resume();
    return { frame, time };
  }

  private takeTime(line: string): boolean {
    const printed = PRINTED_TIME.exec(line);
    if (!printed) return false;
    this.times.push(Number(printed[1]));
    this.wake?.();
    return true;
  }

  private takePixels(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      this.filling ??= this.spare.pop() ?? new Uint8Array(this.frameSize);
      const copied = chunk.copy(this.filling, this.filled, at);
      at += copied;
      this.filled += copied;
      if (this.filled < this.frameSize) continue;
      if (this.ready.push(this.filling) >= this.ahead) this.child.output.pause();
      [this.filling, this.filled] = [undefined, 0];
      this.wake?.();
    }
  }
}
