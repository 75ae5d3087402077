import type { Size } from '../../common/geometry';
import { createFlow, wholeGrid } from '../motion/flow';
import type { Pair } from '../motion/inverse-search';
import { matchPictures } from '../motion/matching';
import { smallLevel } from '../motion/pyramid';
import { defineTask } from '../threads/task';
import type { Sequence } from './sequence';

/** Matches two pictures on their small level, where grain and dust have averaged out. */
export const comparePictures = defineTask(
  'sequence.compare',
  (heap, { pair, size }: { pair: Pair; size: Size }) =>
    matchPictures(heap, pair, size, createFlow(heap, wholeGrid(size, smallLevel(size)))),
);

/** Whether motion explains one picture by an earlier one. One that shows too little to tell gets the benefit of the doubt. */
export function isMatch(sequence: Sequence, before: number, after: number): Promise<boolean> {
  return sequence.memo(after).once(`matches ${before}`, async () => {
    if (!(await sequence.areMatchable(before, after))) return true;
    const [from, to] = await Promise.all([before, after].map((at) => sequence.reduced(at)));
    return sequence.pool.run(comparePictures, {
      pair: { from: from.masked, to: to.masked },
      size: sequence.layout,
    });
  });
}

/** Whether no motion leads into a picture. A flash or a ruined picture is no cut: those on its two sides still match. */
async function detectCut(sequence: Sequence, index: number): Promise<boolean> {
  for (const [before, after] of [
    [index - 1, index],
    [index - 2, index],
    [index - 1, index + 1],
  ]) {
    if (before >= 0 && after < sequence.length && (await isMatch(sequence, before, after))) return false;
  }
  return true;
}

async function startsShot(sequence: Sequence, index: number): Promise<boolean> {
  if (index <= 0 || index >= sequence.length) return true;
  const { cuts, fields } = sequence;
  if (!cuts) return detectCut(sequence, index);
  const frame = Math.ceil(index / fields);
  if (!cuts.has(frame) || fields === 1) return cuts.has(frame);
  // A given cut names a frame, but may fall between the two fields of the one before.
  return (await detectCut(sequence, 2 * frame - 1)) === (index % 2 === 1);
}

/** Whether two pictures are of different shots. What lies beyond the clip is. */
export async function isCutBetween(sequence: Sequence, one: number, other: number): Promise<boolean> {
  for (let at = Math.min(one, other) + 1; at <= Math.max(one, other); at++) {
    if (await startsShot(sequence, at)) return true;
  }
  return false;
}
