import { Failure } from '../../../common/failure';
import { printedIn, QUIET } from '../ffmpeg/arguments';
import { Child } from '../ffmpeg/child';
import { copyingReader, directReader } from '../ffmpeg/pipe-reader';
import { ffmpegPath } from '../ffmpeg/programs';
import type { Dialect } from '../ffmpeg/version';
import { named } from '../files';
import { FrameQueue, type TimedFrame } from './frame-queue';

export interface DecoderOptions {
  /** The file that messages name. */
  path: string;
  dialect: Dialect;
  input: string[];
  /** Filters that choose the frames. */
  choose: string[];
  /** Filters that bring them to the wanted layout, of `frameSize` bytes. */
  convert: string[];
  frameSize: number;
  background?: boolean;
}

export interface Decoder {
  child: Child;
  /** The next frame, or nothing at the end. A frame stays valid while one more is taken. */
  next(): Promise<TimedFrame | undefined>;
}

/** A raw pipe has no timestamps, so each frame's time is printed to the log on its way past. */
const PRINT_TIME = "setpts='print(T,8);N/TB'";

export async function startDecoder(options: DecoderOptions, signal: AbortSignal): Promise<Decoder> {
  const { path, dialect, input, choose, convert, frameSize, background } = options;
  const args = [
    ...[...QUIET, '-copyts', ...dialect.asStored, ...input],
    ...['-vf', [...choose, PRINT_TIME, ...convert].join(','), ...dialect.everyFrame],
    // A threaded encoder would hold frames back, and a buffered pipe would copy them in small pieces.
    ...['-c:v', 'rawvideo', '-threads', '1', '-f', 'rawvideo', '-avioflags', 'direct', 'pipe:1'],
  ];
  const queue = new FrameQueue(frameSize);
  const takeLogLine = (line: string): boolean => {
    const printed = printedIn(line);
    if (printed !== undefined) queue.addTime(printed);
    return printed !== undefined;
  };
  const program = ffmpegPath();
  const outputPair = await directReader(queue);
  const child = new Child(program, args, { signal, background, takeLogLine, outputPair });
  if (!outputPair) copyingReader(child.output, queue);
  void child.ended.then(() => queue.end());

  const explain = (complaint: string): Failure =>
    new Failure('unreadable', `${named(path)} could not be decoded: ${complaint}.`, { cause: child.log });
  return {
    child,
    async next() {
      const taken = await queue.take();
      signal.throwIfAborted();
      if (!taken) await child.succeeded(explain);
      else if (queue.hasRoom) child.output.resume();
      return taken;
    },
  };
}
