import type { SolverReport } from '../../../common/reports';
import { shareOut, sharesOf } from '../../kernels/shares';
import type { Address } from '../../kernels/simd/address';
import { withBlocks } from '../../kernels/simd/blocks';
import type { Allocate } from '../../kernels/tensor';
import { createFlow, flowBytes, flowLevel, wholeGrid } from '../../motion/flow';
import { linkPictures } from '../../motion/matching';
import { pyramidBytes, type Pyramid } from '../../motion/pyramid';
import { interpolate, USUAL_TIME_STRETCH } from '../../solver/first-guess';
import { countObserved } from '../../solver/packing';
import type { Parameters, Planes } from '../../solver/problem';
import { parametersOf } from '../parameters';
import type { RepairContext } from '../restoration';
import { pyramidOfSlice } from './motion';
import {
  addScatterTubes,
  cutScatterTubes,
  observedOf,
  settleSlice,
  SIDE,
  SLICE_BYTES,
  type Block,
  type TileMotion,
} from './tubes';

const EFFORTS = {
  fast: { rounds: 2, iterations: 6, frameStep: 20 },
  balanced: { rounds: 4, iterations: 8, frameStep: 14 },
  best: { rounds: 8, iterations: 10, frameStep: 10 },
};
const TUBE_LENGTH = 32;
const TUBES_AT_ONCE = 256;

async function motionOf(
  { pool, sequence }: RepairContext,
  planes: Planes,
  allocate: Allocate,
): Promise<TileMotion> {
  const size = { width: planes.columns, height: planes.rows };
  const isRgb = sequence.layout.model === 'rgb';
  const pyramids = Array.from({ length: planes.slices }, () => allocate(pyramidBytes(size)));
  await pool.map(
    pyramidOfSlice,
    pyramids.map((pyramid, slice) => ({ planes, slice, isRgb, pyramid })),
  );

  const grid = wholeGrid(size, flowLevel(size));
  const flowsOf = async (from: Pyramid[], to: Pyramid[]): Promise<TileMotion['forward']> => {
    const orders = from.map((pyramid, i) => ({
      pair: { from: pyramid, to: to[i] },
      size,
      flow: createFlow(pool.heap, grid, allocate(flowBytes(grid))),
    }));
    return (await pool.map(linkPictures, orders)).map((isSameShot, i) =>
      isSameShot ? orders[i].flow : undefined,
    );
  };
  const [earlier, later] = [pyramids.slice(0, -1), pyramids.slice(1)];
  return {
    pyramids,
    backward: [undefined, ...(await flowsOf(later, earlier))],
    forward: await flowsOf(earlier, later),
  };
}

/** Blocks that tile every few frames. Each tiling is shifted against the last, so that no edge stays in one place. */
function startsOf(
  { rows, columns, slices }: Planes,
  motion: TileMotion,
  round: number,
  frameStep: number,
): Block[] {
  const along = (length: number, shift: number): number[] => {
    const places = Array.from({ length: Math.ceil(length / SIDE) + 1 }, (_, i) =>
      Math.max(0, Math.min(length - SIDE, i * SIDE - Math.floor(SIDE * (shift % 1)))),
    );
    return [...new Set(places)];
  };
  const starts: Block[] = [];
  for (let slice = 0, count = 0; slice < slices; slice++) {
    // However short a shot is, it gets tubes of its own.
    if ((slice + Math.floor(0.618 * frameStep * round)) % frameStep !== 0 && motion.backward[slice]) continue;
    const turn = 7 * round + count++;
    for (const y of along(rows, 0.5698 * turn))
      for (const x of along(columns, 0.7549 * turn)) starts.push({ slice, x, y });
  }
  return starts;
}

async function completeTubes(
  context: RepairContext,
  planes: Planes,
  motion: TileMotion,
  blocks: Block[],
  parameters: Parameters,
  sums: Address,
  signal: AbortSignal,
): Promise<SolverReport> {
  const { pool, completer } = context;
  return withBlocks(pool.heap, async (allocate) => {
    const starts = blocks.map((block) => ({ ...block, address: allocate(TUBE_LENGTH * SLICE_BYTES) }));
    const tubes = (
      await pool.map(
        cutScatterTubes,
        shareOut(pool, starts).map((share) => ({ planes, motion, starts: share, length: TUBE_LENGTH })),
      )
    ).flat();
    const problems = tubes.map((tube) => ({
      rows: SIDE,
      columns: SIDE,
      slices: tube.blocks.length / 3,
      values: tube.address,
      observed: observedOf(tube),
      parameters,
    }));
    const report = await completer.complete(problems, signal);
    await pool.map(
      addScatterTubes,
      sharesOf(pool, planes.slices).map(([first, end]) => ({ planes, tubes, sums, first, end })),
    );
    return report;
  });
}

/** A better estimate gives better tubes, which bear a lower threshold and a higher rank. So do more observed pixels. */
function scheduled(progress: number, density: number, iterations: number): Parameters {
  const richness = (Math.min(density, 0.5) / 0.05) ** 0.42;
  const beta = 4 * 3.5 ** progress * richness;
  const rank = Math.ceil((4 + 5 * progress) * richness);
  return {
    rank,
    alpha: 1.5 * beta,
    beta,
    rho: 1e-3,
    activation: 'tanh',
    shrinkage: 'garrote',
    iterations,
    tolerance: 0,
  };
}

/** Completes a tile of a window by rounds of matching and solving. */
export async function completeScattered(
  context: RepairContext,
  planes: Planes,
  signal: AbortSignal,
): Promise<SolverReport | undefined> {
  const { pool, settings } = context;
  const { rows, columns, slices } = planes;
  const { rounds, iterations, frameStep } = EFFORTS[settings.preset];
  const density = countObserved(pool.heap, planes) / (rows * columns * slices);
  await interpolate(pool, planes, USUAL_TIME_STRETCH);
  if (settings.method === 'guess' || Math.min(rows, columns) < SIDE) return undefined;

  return withBlocks(pool.heap, async (allocate) => {
    const sums = allocate(16 * rows * columns * slices);
    pool.heap.fill(sums, 16 * rows * columns * slices);
    let report: SolverReport | undefined;
    for (let round = 0; round < rounds; round++) {
      const parameters = parametersOf(scheduled(round / (rounds - 1), density, iterations), settings.solver);
      await withBlocks(pool.heap, async (own) => {
        const motion = await motionOf(context, planes, own);
        const starts = startsOf(planes, motion, round, frameStep);
        for (let first = 0; first < starts.length; first += TUBES_AT_ONCE) {
          report = await completeTubes(
            context,
            planes,
            motion,
            starts.slice(first, first + TUBES_AT_ONCE),
            parameters,
            sums,
            signal,
          );
        }
      });
      await pool.map(
        settleSlice,
        Array.from({ length: slices }, (_, slice) => ({ planes, sums, slice })),
      );
    }
    return report;
  });
}
