import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { SolverReport } from '../../../common/reports';
import { addressOf } from '../../kernels/simd/address';
import { withBlocks } from '../../kernels/simd/blocks';
import type { Allocate } from '../../kernels/tensor';
import { frameBytes } from '../../picture/frame';
import { cutPatch } from '../../picture/patch';
import type { Pixels } from '../../sequence/window';
import { countObserved } from '../../solver/packing';
import type { Planes } from '../../solver/problem';
import { Budget } from '../../threads/budget';
import { allDone } from '../../threads/in-order';
import type { PictureRepair, Repairer } from '../repairer';
import type { RepairContext } from '../restoration';
import { sectionsOf, type Section } from './grid';
import { readSlice, writeSlice } from './slices';
import { damagedTiles } from './tile';

const [SHORTEST_WINDOW, LONGEST_WINDOW] = [3, 120];
/** Large pictures get shorter windows, so that a window's frames fit in this. */
const WINDOW_BYTES = 384 * 2 ** 20;

/** Completes one tile in place. Its missing entries hold the damage, and not yet a first guess. */
export type SolveTile = (planes: Planes) => Promise<SolverReport | undefined>;
/** Called once for each window. The result is called for each of its tiles in turn, the most damaged first. */
export type SolveWindow = (signal: AbortSignal) => SolveTile;

/** Repairs frames a window at a time, on a fixed grid of frames and tiles. */
export class WindowRepairer implements Repairer {
  private readonly windows: Section[];
  /** Windows are solved in turn, since each takes all threads and much memory. */
  private readonly turns = new Budget(1);

  constructor(
    private readonly context: RepairContext,
    private readonly solveWindow: SolveWindow,
    longestWindow = LONGEST_WINDOW,
  ) {
    const { layout, length } = context.sequence;
    const fitting = Math.floor(WINDOW_BYTES / frameBytes(layout));
    const longest = Math.max(SHORTEST_WINDOW, Math.min(longestWindow, fitting));
    this.windows = sectionsOf(length, longest, Math.ceil(longest / 12));
  }

  async needs(index: number): Promise<FrameRange> {
    return this.windowOf(index).whole;
  }

  async repair(index: number): Promise<PictureRepair> {
    const { sequence, pool } = this.context;
    const window = this.windowOf(index);
    const repairs = await sequence
      .memo(window.core.to - 1)
      .once('window', () =>
        this.turns.run(1, () =>
          sequence.withPixels(window.whole, (held) =>
            withBlocks(pool.heap, (allocate) => this.solve(window, held, allocate)),
          ),
        ),
      );
    return repairs[index - window.core.from];
  }

  private windowOf(index: number): Section {
    // The cores are even, so this is the window or the one before it.
    const near = Math.floor((index * this.windows.length) / this.context.sequence.length);
    return this.windows[index < this.windows[near].core.to ? near : near + 1];
  }

  private async solve(
    { core, whole }: Section,
    held: Pixels[],
    allocate: Allocate,
  ): Promise<PictureRepair[]> {
    const { sequence, pool, damageAt } = this.context;
    const { layout, signal } = sequence;
    const { heap } = pool;
    const sources = await allDone(
      held.map(async (pixels, index) => ({
        frame: addressOf(sequence.samplesOf(pixels)),
        damage: await damageAt(pixels.index),
        index,
      })),
    );
    const targets = sources.slice(core.from - whole.from, core.to - whole.from).map((source) => {
      const frame = allocate(frameBytes(layout));
      heap.copy(frame, source.frame, frameBytes(layout));
      return { ...source, frame };
    });

    const solveTile = this.solveWindow(signal);
    let report: SolverReport | undefined;
    for (const tile of damagedTiles(
      layout,
      targets.map(({ damage }) => damage),
    )) {
      await withBlocks(heap, async (own) => {
        signal.throwIfAborted();
        const [rows, columns, slices] = [tile.layout.height, tile.layout.width, sources.length];
        const count = rows * columns * slices;
        const planes = { rows, columns, slices, values: own(12 * count), observed: own(count) };
        await pool.map(
          readSlice,
          sources.map((source) => ({ ...source, tile, planes })),
        );
        if (countObserved(heap, planes) === 0) throw this.nothingObserved(whole);
        report = (await solveTile(planes)) ?? report;
        await pool.map(
          writeSlice,
          targets.map((target) => ({ ...target, tile, planes })),
        );
      });
    }
    return targets.map(({ frame, damage }) => {
      return {
        patch: cutPatch(heap.bytes(frame, frameBytes(layout)), layout, damage),
        report,
      };
    });
  }

  private nothingObserved({ from, to }: FrameRange): Failure {
    return new Failure(
      'bad-mask',
      `The mask hides a whole region in frames ${from} to ${to - 1}, which leaves nothing to work from.`,
    );
  }
}
