import type { Motion } from '../../sequence/motion';
import type { Sequence } from '../../sequence/sequence';
import { betweenEach, stretchAround } from '../stretch';
import { measureCells, type CellMotion } from './cells';
import type { MotionHistory } from './jitter';

/** The frames on each side that a picture's place is compared with, and those that may lend it their edges. */
export const SHAKE_REACH = 12;
export const EDGE_REACH = 3;

/** It gives nothing if no motion leads from the one to the other. */
function motionBetween(
  sequence: Sequence,
  motion: Motion,
  before: number,
  after: number,
): Promise<CellMotion | undefined> {
  return sequence.memo(before).once(`cells to ${after}`, async () => {
    const { flow, matched } = await motion.link(before, after);
    if (!matched) return undefined;
    return sequence.withPixels({ from: before, to: after + 1 }, async (pixels) => {
      const from = (await sequence.prepare(pixels[0])).pyramid;
      const to = (await sequence.prepare(pixels[after - before])).pyramid;
      return sequence.pool.run(measureCells, { pair: { from, to }, flow, size: sequence.layout });
    });
  });
}

/** A field is compared with those of its own parity, which lie on the same rows. */
export async function motionHistoryOf(
  sequence: Sequence,
  motion: Motion,
  index: number,
): Promise<{ history: MotionHistory; pictures: number[] }> {
  const { fields, layout } = sequence;
  const stretch = await stretchAround(sequence, index, SHAKE_REACH * fields, fields);
  const all = await betweenEach(stretch, (from, to) => motionBetween(sequence, motion, from, to));
  let [first, last] = [stretch.centre, stretch.centre];
  while (all[first - 1]) first--;
  while (all[last]) last++;
  const steps = all.slice(first, last).filter((step) => !!step);
  const size = { width: layout.width, height: layout.height };
  return {
    history: { steps, centre: stretch.centre - first, size, rowHeight: fields },
    pictures: stretch.pictures.slice(first, last + 1),
  };
}
