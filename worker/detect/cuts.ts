import type { FrameRange } from '../../common/frames';
import type { Size } from '../../common/geometry';
import { createFlow, wholeGrid } from '../motion/flow';
import type { Pair } from '../motion/inverse-search';
import { smallLevel } from '../motion/pyramid';
import type { Reel } from '../restore/reel';
import { defineTask } from '../threads/task';
import { matchFrames } from './flow';
import { pyramidOf } from './pyramids';
import { overFrames, widened, type Bench, type Watch } from './stream';

const REACH = 2;

export const compareFrames = defineTask(
  'detect.compare',
  (heap, { pair, size }: { pair: Pair; size: Size }) =>
    matchFrames(heap, pair, size, createFlow(heap, wholeGrid(size, smallLevel(size)))),
);

async function startsShot(bench: Bench, index: number, reel: Reel): Promise<boolean> {
  const { footage, pool } = bench;
  const held = widened({ from: index, to: index + 1 }, REACH, footage);
  // A flash or a ruined frame is no cut: the frames on either side of it still match.
  for (const [before, after] of [
    [index - 1, index],
    [index - 2, index],
    [index - 1, index + 1],
  ]) {
    if (before < held.from || after >= held.to) continue;
    const [from, to] = await Promise.all([before, after].map((at) => pyramidOf(bench, reel.at(at))));
    if (await pool.run(compareFrames, { pair: { from, to }, size: footage.layout })) return false;
  }
  return index > 0;
}

/** The frames of a range that start a new shot. */
export async function findCuts(
  bench: Bench,
  range: FrameRange,
  { signal, onProgress }: Watch,
): Promise<number[]> {
  const cuts: number[] = [];
  let index = range.from;
  for await (const isCut of overFrames(bench, { range, reach: REACH, signal }, (at, reel) =>
    startsShot(bench, at, reel),
  )) {
    if (isCut) cuts.push(index);
    index++;
    onProgress?.({ stage: 'reading', done: index - range.from, total: range.to - range.from });
  }
  return cuts;
}
