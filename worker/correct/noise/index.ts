import type { RestoreSettings } from '../../../common/settings';
import type { Address } from '../../kernels/simd/address';
import { originalOf } from '../../sequence/cadence';
import type { Motion, Step } from '../../sequence/motion';
import { meanNoise, measureNoise, type NoiseModel } from '../../sequence/noise';
import type { Prepared } from '../../sequence/prepare';
import type { Sequence } from '../../sequence/sequence';
import { allDone } from '../../threads/in-order';
import { RegionDenoiser } from './backend';
import { EFFORTS } from './effort';
import { tablesOf } from './tables';
import { regionsOf, type Side } from './tube';

/** The frames on each side that a picture may be averaged with. */
export const noiseReach = ({ preset }: RestoreSettings): number => 2 * EFFORTS[preset].radius;

/** Noise is measured over this many steps each way. */
const MEASURED_STEPS = 2;

/** The steps before a picture and those after it. A field keeps to its own parity, which shows the same rows. */
export async function stepsAround(
  sequence: Sequence,
  motion: Motion,
  index: number,
  radius: number,
): Promise<Step[][]> {
  const { fields } = sequence;
  const walk = (direction: number, most: number): Promise<Step[]> =>
    motion.walk(index, { direction, last: index + direction * 2 * radius * fields, most, stride: fields });
  const [before, after] = await allDone([walk(-1, radius), walk(1, radius)]);
  return allDone([walk(-1, 2 * radius - after.length), walk(1, 2 * radius - before.length)]);
}

/** Holds the pictures from the first step to the last, and gives `work` those that the steps name. */
export function withSides<Result>(
  sequence: Sequence,
  index: number,
  steps: Step[][],
  work: (target: Prepared, sides: Side[]) => Promise<Result>,
): Promise<Result> {
  const indices = [index, ...steps.flat().map((step) => step.index)];
  const [from, to] = [Math.min(...indices), Math.max(...indices) + 1];
  return sequence.withPixels({ from, to }, async (pixels) => {
    const prepared = await allDone(indices.map((at) => sequence.prepare(pixels[at - from])));
    const sides = steps.map((side) =>
      side.map(({ index: at, flow }) => ({ prepared: prepared[indices.indexOf(at)], flow })),
    );
    return work(prepared[0], sides);
  });
}

export async function noiseAround(
  sequence: Sequence,
  index: number,
  steps: Step[][],
  target: Prepared,
  sides: Side[],
): Promise<NoiseModel> {
  const { pool, layout: size } = sequence;
  const models = sides.flatMap((side, direction) =>
    side.slice(0, MEASURED_STEPS).map((other, i) => {
      const [from, to] = [steps[direction][i - 1]?.index ?? index, steps[direction][i].index];
      const order = { from: side[i - 1]?.prepared ?? target, other, size };
      return sequence.memo(from).once(`noise to ${to}`, () => pool.run(measureNoise, order));
    }),
  );
  return models.length > 0
    ? meanNoise(await allDone(models))
    : pool.run(measureNoise, { from: target, size });
}

export class Denoiser {
  readonly regions: RegionDenoiser;

  constructor(
    private readonly sequence: Sequence,
    private readonly motion: Motion,
    private readonly settings: RestoreSettings,
  ) {
    this.regions = new RegionDenoiser(sequence.pool, settings);
  }

  /** Writes the colour planes of `result`. */
  async denoise(index: number, strength: number, result: Address): Promise<void> {
    const { sequence, motion } = this;
    const { layout, signal } = sequence;
    const { preset, method } = this.settings;
    const effort = EFFORTS[preset];
    // A copy has its original's neighbours, and so comes out the same.
    const original = await originalOf(sequence, index);
    const steps = await stepsAround(sequence, motion, original, effort.radius);
    await withSides(sequence, original, steps, async (first, sides) => {
      const tables = tablesOf(await noiseAround(sequence, original, steps, first, sides), layout.bits);
      await sequence.withPixels({ from: index, to: index + 1 }, async ([pixels]) => {
        const neighbours = { target: await sequence.prepare(pixels), sides, layout };
        const order = { neighbours, filtering: { tables, method, effort }, strength, result };
        await allDone(
          regionsOf(layout).map((region) => this.regions.denoise({ ...order, ...region }, signal)),
        );
      });
    });
  }
}
