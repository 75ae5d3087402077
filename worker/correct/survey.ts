import type { Footage } from '../picture/footage';
import { Motion } from '../sequence/motion';
import { NOISE_LEVELS } from '../sequence/noise';
import { Sequence } from '../sequence/sequence';
import { median } from '../statistics';
import type { ThreadPool } from '../threads/pool';
import { lightHistoryOf } from './flicker';
import { LIGHT_GRID } from './flicker/change';
import { effectOf, levelOf, seriesAt } from './flicker/relight';
import { noiseAround, stepsAround, withSides } from './noise';
import { motionHistoryOf } from './shake';
import { CELL_COUNT } from './shake/cells';
import { pathOf } from './shake/jitter';
import { spreadOf } from './trend';

/** Standard deviations: of flicker and noise in 8-bit steps, and of shake in thousandths of the picture's height. */
export type Wear = Record<'flicker' | 'shake' | 'noise', number>;

/** From here on, each is plain to see. */
const VISIBLE: Wear = { flicker: 1, shake: 1.5, noise: 2 };

const nodesOf = (count: number): number[] => [...Array(count).keys()];

async function flickerAt(sequence: Sequence, motion: Motion, index: number): Promise<number> {
  const history = await lightHistoryOf(sequence, motion, index);
  const spreads = nodesOf(LIGHT_GRID.columns * LIGHT_GRID.rows).map((node) => {
    const [gains, offsets] = seriesAt(history, node);
    return spreadOf(effectOf(gains, offsets, levelOf(history)));
  });
  return 255 * median(spreads);
}

/** The median over the cells leaves out subjects that move, and errors of motion, which differ from cell to cell. */
async function shakeAt(sequence: Sequence, motion: Motion, index: number): Promise<number> {
  const { history } = await motionHistoryOf(sequence, motion, index);
  const [across, down] = [0, 1].map((axis) => {
    const paths = nodesOf(CELL_COUNT).map((cell) => pathOf(history, 2 * cell + axis));
    let place = 0;
    return spreadOf(
      paths[0].map((_, at) => (place += at && median(paths.map((path) => path[at] - path[at - 1])))),
    );
  });
  return (1000 * Math.hypot(across, down * sequence.fields)) / sequence.frameLayout.height;
}

async function noiseAt(sequence: Sequence, motion: Motion, index: number): Promise<number> {
  const steps = await stepsAround(sequence, motion, index, 1);
  const { levels } = await withSides(sequence, index, steps, (target, sides) =>
    noiseAround(sequence, index, steps, target, sides),
  );
  const variances = nodesOf(NOISE_LEVELS).map(
    (level) => levels[4 * level] + levels[4 * level + 1] + levels[4 * level + 2],
  );
  return 255 * Math.sqrt(median(variances));
}

/** Measures an excerpt of 7 to 25 frames, around its middle. */
export function measureWear(footage: Footage, pool: ThreadPool, signal: AbortSignal): Promise<Wear> {
  return Sequence.using({ footage, pool }, signal, async (sequence) => {
    const [motion, middle] = [new Motion(sequence), sequence.length >> 1];
    // The excerpt is then read once, forwards.
    await sequence.reduced(0);
    return {
      flicker: await flickerAt(sequence, motion, middle),
      shake: await shakeAt(sequence, motion, middle),
      noise: await noiseAt(sequence, motion, middle),
    };
  });
}

/** What most of a clip's excerpts show plainly. */
export async function visibleWear(
  excerpts: Footage[],
  pool: ThreadPool,
  signal: AbortSignal,
): Promise<(keyof Wear)[]> {
  const measures: Wear[] = [];
  for (const excerpt of excerpts) measures.push(await measureWear(excerpt, pool, signal));
  return (['flicker', 'shake', 'noise'] as const).filter(
    (kind) => median(measures.map((wear) => wear[kind])) >= VISIBLE[kind],
  );
}
