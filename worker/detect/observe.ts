import type { Size } from '../../common/geometry';
import { flowLevel, viewOfFlow, wholeGrid, type Vectors } from '../motion/flow';
import { copyPyramid, pyramidBytes, type Pyramid } from '../motion/pyramid';
import { Motion } from '../sequence/motion';
import type { Sequence } from '../sequence/sequence';
import { allDone } from '../threads/in-order';
import { defineTask } from '../threads/task';
import type { Context } from './context';
import { findSpecks, searchLevel, type Speck } from './dust/specks';
import { SPECK_REACH } from './dust/verdict';
import { findFeatures, type Features } from './features';

/** All that is measured in one picture. It holds no pixels, so many can be kept. */
export interface Observation extends Features {
  link: 'moves' | 'repeats';
  /** To the same field of the next frame. */
  motion: Vectors;
  specks: Speck[];
}

/** A picture is judged with those of this many frames each way, and compared with those of up to this many. */
const CONTEXT = 8;
const REFERENCES = 3;

export const reducePicture = defineTask(
  'detect.reduce',
  (heap, order: { pyramid: Pyramid; size: Size; copy: Pyramid }) =>
    copyPyramid(heap, order.pyramid, order.size, searchLevel(order.size), order.copy),
);

export class Observer {
  readonly motion: Motion;
  readonly reach: number;

  constructor(private readonly sequence: Sequence) {
    this.motion = new Motion(sequence, 'robust');
    this.reach = (CONTEXT + 1) * sequence.fields + this.motion.reach;
  }

  async contextOf(index: number): Promise<Context> {
    const { fields } = this.sequence;
    const [before, after] = await allDone(
      [-fields, fields].map(async (step) => {
        const side: number[] = [];
        for (
          let at = index;
          side.length < CONTEXT && !(await this.sequence.isCutBetween(at, at + step));
          at += step
        )
          side.push(at + step);
        return allDone(side.map((at, i) => this.observe(at, i < SPECK_REACH)));
      }),
    );
    return { now: await this.observe(index, true), before, after };
  }

  private async observe(index: number, wantsSpecks: boolean): Promise<Observation> {
    const { sequence } = this;
    const next = index + sequence.fields;
    const isLast = await sequence.isCutBetween(index, next);
    const grid = wholeGrid(sequence.layout, flowLevel(sequence.layout));
    return {
      ...(await this.reduced(index)),
      link: !isLast && (await sequence.repeats(next)) ? 'repeats' : 'moves',
      motion: isLast
        ? { ...grid, vectors: new Float32Array(2 * grid.columns * grid.rows) }
        : viewOfFlow(sequence.pool.heap, (await this.motion.link(index, next)).flow),
      specks: wantsSpecks ? await this.specks(index) : [],
    };
  }

  private reduced(index: number): Promise<Features & { pyramid: Pyramid }> {
    const { pool, layout: size } = this.sequence;
    return this.sequence.reduce(index, 'features', async ({ pyramid }, memo) => ({
      ...(await pool.run(findFeatures, pyramid)),
      pyramid: await pool.run(reducePicture, {
        pyramid,
        size,
        copy: memo.allocate(pyramidBytes(size, searchLevel(size))),
      }),
    }));
  }

  private specks(index: number): Promise<Speck[]> {
    const { pool, layout, fields } = this.sequence;
    return this.sequence.memo(index).once('specks', async () => {
      const [before, after] = await allDone(
        [-1, 1].map(async (direction) => {
          const last = index + direction * REFERENCES * fields;
          const steps = await this.motion.walk(index, { direction, last, most: 2, stride: fields });
          return allDone(
            steps.map(async (step, i) => ({
              pyramid: (await this.reduced(step.index)).pyramid,
              path: steps.slice(0, i + 1).map(({ flow }) => flow),
            })),
          );
        }),
      );
      return pool.run(findSpecks, {
        frame: (await this.reduced(index)).pyramid,
        size: layout,
        before,
        after,
      });
    });
  }
}
