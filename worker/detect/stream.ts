import type { PixelLayout } from '../../common/clip';
import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import { NO_RUNS } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import type { Progress } from '../../common/reports';
import type { Footage } from '../picture/footage';
import { frameBytes } from '../picture/frame';
import { Reel } from '../restore/reel';
import type { ThreadPool } from '../threads/pool';

/** However many threads there are, the frames at work stay under this, to bound memory: eight of 4K. */
const PIXELS_AT_ONCE = 70_000_000;

/** Footage, and the threads to work on it. */
export interface Bench {
  footage: Footage;
  pool: ThreadPool;
}

export interface Watch {
  signal: AbortSignal;
  onProgress?(progress: Progress): void;
}

export function widened({ from, to }: FrameRange, reach: number, { frameCount }: Footage): FrameRange {
  return { from: Math.max(0, from - reach), to: Math.min(frameCount, to + reach) };
}

/** Only brightness is searched, so the chroma planes need not be held. */
export function lumaLayout(layout: PixelLayout): PixelLayout {
  return { ...layout, alpha: false, model: layout.model === 'rgb' ? 'rgb' : 'grey' };
}

/** Reads a range into a reel, and yields its end after each frame. The caller drops the frames. */
export async function* fill(
  reel: Reel,
  footage: Footage,
  range: FrameRange,
  signal: AbortSignal,
): AsyncGenerator<number> {
  const bytes = frameBytes(lumaLayout(footage.layout));
  for await (const frame of footage.read(range, signal)) {
    signal.throwIfAborted();
    reel.append(frame.subarray(0, bytes), NO_RUNS);
    yield reel.end;
  }
  if (reel.end < range.to)
    throw new Failure('unreadable', `The clip ends at frame ${reel.end}, before its stated length.`);
}

/**
 * Does `work` for each frame of a range while the frames within `reach` of it are held, and yields the results in
 * order. Enough frames are worked on at once to keep every thread busy.
 */
export async function* overFrames<Result>(
  { footage, pool }: Bench,
  { range, reach, signal }: { range: FrameRange; reach: number; signal: AbortSignal },
  work: (index: number, reel: Reel) => Promise<Result>,
): AsyncGenerator<Result> {
  const needed = widened(range, reach, footage);
  const reel = new Reel(pool.heap, lumaLayout(footage.layout), needed.from);
  const running: Promise<Result>[] = [];
  const ahead = clamp(
    Math.floor(PIXELS_AT_ONCE / (footage.layout.width * footage.layout.height)),
    1,
    pool.size + 1,
  );
  let next = range.from;
  try {
    for await (const end of fill(reel, footage, needed, signal)) {
      const isLast = end === needed.to;
      for (; next < range.to && (next + reach < end || isLast); next++) {
        running.push(work(next, reel));
        // Its failure is reported when its turn comes.
        running[running.length - 1].catch(() => undefined);
      }
      while (running.length > (isLast ? 0 : ahead)) {
        yield await running[0];
        running.shift();
        await reel.dropBefore(next - running.length - reach);
      }
    }
  } finally {
    await Promise.allSettled(running);
    await reel.dropBefore(Infinity);
  }
}
