import { execFileSync } from 'node:child_process';
import type { Size } from '../../common/geometry';
import { ffmpegPath } from '../../worker/media';

/** A clean clip in memory, as 8-bit RGB. A photograph is a clip of one frame. */
export interface CleanClip extends Size {
  frames: Uint8Array[];
  /** If the camera stands still and something moves, the picture without it. */
  background?: Uint8Array;
}

const CLIP_SIZE: Size = { width: 640, height: 400 };
const MOST_FRAMES = 300;
const MEDIAN_OF = 9;
/** A sample this far from the background belongs to something that moves. */
export const FOREGROUND = 30;

function backgroundOf(frames: Uint8Array[]): Uint8Array | undefined {
  if (frames.length < MEDIAN_OF) return undefined;
  const some = Array.from(
    { length: MEDIAN_OF },
    (_, i) => frames[Math.floor((i * frames.length) / MEDIAN_OF)],
  );
  const levels = new Uint8Array(MEDIAN_OF);
  const median = frames[0].map((_, at) => {
    for (let i = 0; i < MEDIAN_OF; i++) levels[i] = some[i][at];
    return levels.sort()[MEDIAN_OF >> 1];
  });
  const moving = some[1].filter((level, at) => Math.abs(level - median[at]) > FOREGROUND).length;
  return moving > 0.003 * median.length && moving < 0.06 * median.length ? median : undefined;
}

export function loadClip(path: string): CleanClip {
  const { width, height } = CLIP_SIZE;
  const bytes = 3 * width * height;
  const frames = ['-an', '-vf', `scale=${width}:${height}`, '-vsync', '0', '-frames:v', `${MOST_FRAMES}`];
  const raw = execFileSync(
    ffmpegPath(),
    ['-v', 'error', '-i', path, ...frames, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'],
    { maxBuffer: Infinity },
  );
  const all = Array.from(
    { length: raw.length / bytes },
    (_, i) => new Uint8Array(raw.buffer, raw.byteOffset + i * bytes, bytes),
  );
  return { width, height, frames: all, background: backgroundOf(all) };
}
