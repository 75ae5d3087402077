import { indicesOf, withinClip } from '../../common/frames';
import { viewOfFlow, type Vectors } from '../motion/flow';
import { CYCLE, isRepeat } from '../sequence/cadence';
import { isCutBetween } from '../sequence/cuts';
import type { Motion, Step } from '../sequence/motion';
import type { Sequence } from '../sequence/sequence';
import { allDone } from '../threads/in-order';
import type { Comparison, SearchPicture } from './features';
import { packedBytes } from './packed';
import { reducePicture, type Reduction } from './reduce';

/** References lie up to this many frames away. */
export const REFERENCE_REACH = 3;

/** What the search takes from a picture's pixels. */
export function reducedForSearch(
  sequence: Sequence,
  index: number,
): Promise<{ picture: SearchPicture } & Reduction> {
  const { pool, layout: size } = sequence;
  return sequence.reduce(index, 'search', async (prepared, memo) => {
    const packed = memo.allocate(packedBytes(size));
    // A field has every other row, so a level line comes and goes in it.
    const reduction = await pool.run(reducePicture, {
      prepared,
      size,
      packed,
      withLevel: sequence.fields === 1,
    });
    const { masked } = await sequence.reduced(index);
    return { ...reduction, picture: { packed, profiles: reduction.profiles, pyramid: masked } };
  });
}

export async function scanAt(sequence: Sequence, index: number): Promise<Comparison['scan']> {
  if (sequence.fields === 1) return 'frames';
  for (const at of indicesOf(withinClip({ from: index - CYCLE + 2, to: index + CYCLE }, sequence.length))) {
    if (await isRepeat(sequence, at)) return 'film fields';
  }
  return 'video fields';
}

/** The two nearest other pictures of the shot before a picture, and the two after it. */
export async function referencesOf(sequence: Sequence, motion: Motion, index: number): Promise<Step[][]> {
  const stride = (await scanAt(sequence, index)) === 'film fields' ? 2 : 1;
  return allDone(
    [-1, 1].map((direction) =>
      motion.walk(index, { direction, last: index + direction * REFERENCE_REACH * stride, most: 2, stride }),
    ),
  );
}

/** A picture and the nearest others of its shot, or nothing if it is alone. */
export async function comparisonAt(
  sequence: Sequence,
  motion: Motion,
  index: number,
): Promise<Comparison | undefined> {
  const { picture: target } = await reducedForSearch(sequence, index);
  const scan = await scanAt(sequence, index);
  const [before, after] = await allDone(
    (await referencesOf(sequence, motion, index)).map((steps) =>
      allDone(
        steps.map(async (step, i) => ({
          ...(await reducedForSearch(sequence, step.index)).picture,
          path: steps.slice(0, i + 1),
        })),
      ),
    ),
  );
  return before.length + after.length > 0
    ? { target, size: sequence.layout, before, after, scan }
    : undefined;
}

/** The first and the last picture of a shot, of one picture's parity and within so many frames of it. */
export async function shotAround(sequence: Sequence, index: number, frames: number): Promise<number[]> {
  return allDone(
    [-sequence.fields, sequence.fields].map(async (step) => {
      let end = index;
      while ((end - index) / step < frames && !(await isCutBetween(sequence, end, end + step))) end += step;
      return end;
    }),
  );
}

/** The motion from one picture to a later one, step by step. */
export const flowsBetween = (
  sequence: Sequence,
  motion: Motion,
  first: number,
  last: number,
): Promise<Vectors[]> =>
  allDone(
    [...indicesOf({ from: first, to: last })].map(async (at) =>
      viewOfFlow(sequence.pool.heap, (await motion.link(at, at + 1)).flow),
    ),
  );
