import { indicesOf, type FrameRange } from '../../common/frames';
import type { Footage } from '../picture/footage';
import type { Frame } from '../picture/frame';
import { spread } from '../statistics';

/** Reading through this many frames takes about as long as seeking one. */
const SEEK = 16;

/** Gives what `take` makes of `count` frames, evenly spread over a range. */
export async function sampleFrames<Sample>(
  footage: Footage,
  range: FrameRange,
  count: number,
  take: (frame: Frame) => Sample,
  signal: AbortSignal,
): Promise<Sample[]> {
  const wanted = spread([...indicesOf(range)], count);
  const reads =
    range.to - range.from <= SEEK * count ? [range] : wanted.map((from) => ({ from, to: from + 1 }));
  const samples: Sample[] = [];
  for (const read of reads) {
    let index = read.from;
    for await (const frame of footage.read(read, signal))
      if (index++ === wanted[samples.length]) samples.push(take(frame));
  }
  return samples;
}
