import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { SolverReport } from '../../../common/reports';
import { addressOf } from '../../kernels/simd/address';
import { withBlocks } from '../../kernels/simd/blocks';
import type { Allocate } from '../../kernels/tensor';
import { frameBytes } from '../../picture/frame';
import { countObserved } from '../../solver/packing';
import type { Planes } from '../../solver/problem';
import { cutPatch } from '../patch';
import type { HeldFrame, Reel } from '../reel';
import type { PictureRepair, Repairer } from '../repairer';
import type { Restoration } from '../restoration';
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
  readonly reach: number;
  private readonly windows: Section[];
  /** Windows are solved in turn, since each takes all threads and much memory. */
  private latest: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly restoration: Restoration,
    private readonly solveWindow: SolveWindow,
    longestWindow = LONGEST_WINDOW,
  ) {
    const { layout, frameCount } = restoration.footage;
    const fitting = Math.floor(WINDOW_BYTES / frameBytes(layout));
    this.reach = Math.max(SHORTEST_WINDOW, Math.min(longestWindow, fitting));
    this.windows = sectionsOf(frameCount, this.reach, Math.ceil(this.reach / 12));
  }

  needs(index: number): FrameRange {
    return this.windowOf(index).whole;
  }

  async repair(index: number, _needs: FrameRange, reel: Reel, signal: AbortSignal): Promise<PictureRepair> {
    const window = this.windowOf(index);
    const repairs = await reel.at(window.core.from).once('window', () => {
      const solving = this.latest.then(() =>
        withBlocks(this.restoration.pool.heap, (allocate) => this.solve(window, reel, allocate, signal)),
      );
      this.latest = solving.then(
        () => undefined,
        () => undefined,
      );
      return solving;
    });
    return repairs[index - window.core.from];
  }

  private windowOf(index: number): Section {
    // The cores are even, so this is the window or the one before it.
    const near = Math.floor((index * this.windows.length) / this.restoration.footage.frameCount);
    return this.windows[index < this.windows[near].core.to ? near : near + 1];
  }

  private async solve(
    { core, whole }: Section,
    reel: Reel,
    allocate: Allocate,
    signal: AbortSignal,
  ): Promise<PictureRepair[]> {
    const { footage, pool } = this.restoration;
    const { heap } = pool;
    const framesOf = ({ from, to }: FrameRange): HeldFrame[] =>
      Array.from({ length: to - from }, (_, offset) => reel.at(from + offset));
    const sources = framesOf(whole).map(({ pixels, damage }, index) => ({
      frame: addressOf(pixels),
      damage,
      index,
    }));
    const targets = framesOf(core).map(({ pixels, damage, index }) => {
      const frame = allocate(pixels.length);
      heap.bytes(frame, pixels.length).set(pixels);
      return { frame, damage, index: index - whole.from };
    });

    const solveTile = this.solveWindow(signal);
    let report: SolverReport | undefined;
    for (const tile of damagedTiles(
      footage.layout,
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
        patch: cutPatch(heap.bytes(frame, frameBytes(footage.layout)), footage.layout, damage),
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
