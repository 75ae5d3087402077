import type { FrameRange } from '../../common/frames';
import type { Size } from '../../common/geometry';
import { createFlow, wholeGrid } from '../motion/flow';
import type { Pair } from '../motion/inverse-search';
import { matchPictures } from '../motion/matching';
import { smallLevel } from '../motion/pyramid';
import { defineTask } from '../threads/task';
import { Sequence, type Clip, type Watch } from './sequence';

/** Matches two pictures on their small level, where grain and dust have averaged out. */
export const comparePictures = defineTask(
  'sequence.compare',
  (heap, { pair, size }: { pair: Pair; size: Size }) =>
    matchPictures(heap, pair, size, createFlow(heap, wholeGrid(size, smallLevel(size)))),
);

/** Whether no motion leads into a picture. A flash or a ruined picture is no cut: those on its two sides still match. */
export async function detectCut(sequence: Sequence, index: number): Promise<boolean> {
  for (const [before, after] of [
    [index - 1, index],
    [index - 2, index],
    [index - 1, index + 1],
  ]) {
    if (before >= 0 && after < sequence.length && (await sequence.matches(before, after))) return false;
  }
  return true;
}

/** The frames of a range that start a new shot. A cut between a frame's two fields counts for the next frame. */
export async function findCuts(
  clip: Clip,
  range: FrameRange,
  { signal, onProgress }: Watch,
): Promise<number[]> {
  return Sequence.using(clip, signal, async (sequence) => {
    const cuts: number[] = [];
    const { fields } = sequence;
    const startsShot = async (frame: number): Promise<boolean> =>
      frame > 0 && sequence.isCutBetween((frame - 1) * fields, frame * fields);
    for await (const [frame, isCut] of sequence.mapFrames(range, fields, startsShot)) {
      if (isCut) cuts.push(frame);
      onProgress?.({ stage: 'reading', done: frame + 1 - range.from, total: range.to - range.from });
    }
    return cuts;
  });
}
