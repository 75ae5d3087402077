import type { Motion } from '../../sequence/motion';
import type { Sequence } from '../../sequence/sequence';
import { allDone } from '../../threads/in-order';
import { betweenEach, stretchAround } from '../stretch';
import { measureLightChange, type LightChange } from './change';
import type { LightHistory } from './relight';
import { makeThumbnail, type Thumbnail } from './thumbnail';

/** The frames on each side that a picture's light is compared with. */
export const FLICKER_REACH = 12;

function thumbnailAt(sequence: Sequence, index: number): Promise<Thumbnail> {
  const { pool, layout } = sequence;
  return sequence.reduce(index, 'thumbnail', ({ picture }) => pool.run(makeThumbnail, { picture, layout }));
}

function changeBetween(
  sequence: Sequence,
  motion: Motion,
  before: number,
  after: number,
): Promise<LightChange> {
  return sequence.memo(before).once(`light to ${after}`, async () => {
    const [from, to] = await allDone([before, after].map((index) => thumbnailAt(sequence, index)));
    const { flow } = await motion.link(before, after);
    return sequence.pool.run(measureLightChange, { from, to, flow, layout: sequence.layout });
  });
}

/** Fields are compared with both of their neighbours, since a tape's two heads may differ in level. */
export async function lightHistoryOf(
  sequence: Sequence,
  motion: Motion,
  index: number,
): Promise<LightHistory> {
  const { fields } = sequence;
  const stretch = await stretchAround(sequence, index, FLICKER_REACH * fields, 1);
  const changes = await betweenEach(stretch, (from, to) => changeBetween(sequence, motion, from, to));
  return { changes, centre: stretch.centre };
}
