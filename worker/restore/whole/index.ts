import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import type { SolverReport } from '../../../common/reports';
import { SolverSettings, type RestoreSettings } from '../../../common/settings';
import { withBlocks } from '../../kernels/simd/blocks';
import type { Allocate } from '../../kernels/tensor';
import { frameBytes } from '../../picture/frame';
import { finish, startNttnn, startQnttnn } from '../../solver/completion';
import { interpolate } from '../../solver/first-guess';
import { countObserved } from '../../solver/packing';
import type { Parameters, Planes } from '../../solver/problem';
import { SIMD_BACKEND } from '../../solver/simd-completer';
import { startTnn } from '../../solver/tnn';
import { tune, type Search, type Tuning } from '../../solver/tuning';
import { cutPatch } from '../patch';
import type { HeldFrame, Reel } from '../reel';
import type { Mend, Repairer } from '../repairer';
import type { Restoration } from '../restoration';
import { sectionsOf, type Section } from './grid';
import { readSlice, writeSlice } from './slices';
import { damagedTiles } from './tile';

const METHODS = {
  paper: { method: startQnttnn, tunable: ['rank', 'beta', 'alpha'], start: { alpha: 8, beta: 12 } },
  // A real slice has smaller singular values than a quaternion one, so it starts with a smaller threshold.
  nttnn: { method: startNttnn, tunable: ['rank', 'beta', 'alpha'], start: { alpha: 12, beta: 18 } },
  tnn: { method: startTnn, tunable: ['beta'], start: { alpha: 1, beta: 3 } },
} satisfies Record<string, Omit<Search, 'given' | 'preset'>>;

export type WholeMethod = keyof typeof METHODS;
export const isWholeMethod = (method: RestoreSettings['method']): method is WholeMethod => method in METHODS;

const [SHORTEST_WINDOW, LONGEST_WINDOW] = [3, 120];
/** Large pictures get shorter windows, so that a window's frames fit in this. */
const WINDOW_BYTES = 384 * 2 ** 20;

/** Repairs frames by one of the paper's methods: as they stand, with no motion, a window of frames at a time. */
export class WholeRepairer implements Repairer {
  readonly reach: number;
  private readonly windows: Section[];
  /** Windows are solved in turn, since each takes all threads and much memory. */
  private latest: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly restoration: Restoration,
    private readonly name: WholeMethod,
  ) {
    const { layout, frameCount } = restoration.footage;
    const fitting = Math.floor(WINDOW_BYTES / frameBytes(layout));
    this.reach = Math.max(SHORTEST_WINDOW, Math.min(LONGEST_WINDOW, fitting));
    this.windows = sectionsOf(frameCount, this.reach, Math.ceil(this.reach / 12));
  }

  needs(index: number): FrameRange {
    return this.windowOf(index).whole;
  }

  async repair(index: number, _needs: FrameRange, reel: Reel, signal: AbortSignal): Promise<Mend> {
    const window = this.windowOf(index);
    const mends = await reel.at(window.core.from).once('window', () => {
      const solving = this.latest.then(() =>
        withBlocks(this.restoration.pool.heap, (allocate) => this.solve(window, reel, allocate, signal)),
      );
      this.latest = solving.then(
        () => undefined,
        () => undefined,
      );
      return solving;
    });
    return mends[index - window.core.from];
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
  ): Promise<Mend[]> {
    const { footage, pool, settings } = this.restoration;
    const { heap } = pool;
    const framesOf = ({ from, to }: FrameRange): HeldFrame[] =>
      Array.from({ length: to - from }, (_, offset) => reel.at(from + offset));
    const sources = framesOf(whole).map(({ pixels, damage }, index) => ({
      frame: pixels.byteOffset,
      damage,
      index,
    }));
    const targets = framesOf(core).map(({ pixels, damage, index }) => {
      const frame = allocate(pixels.length);
      heap.bytes(frame, pixels.length).set(pixels);
      return { frame, damage, index: index - whole.from };
    });

    const search = { ...METHODS[this.name], given: settings.solver, preset: settings.preset };
    let [tuning, report]: [Tuning?, SolverReport?] = [];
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
        // The tile with the most damage chooses for all.
        tuning ??= await tune(pool, planes, search, signal);
        await interpolate(pool, planes, tuning.timeStretch);
        const used = { parameters: SolverSettings.parse(tuning.parameters) };
        report = { ...(await this.complete(planes, tuning.parameters, signal)), ...used };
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

  private async complete(planes: Planes, parameters: Parameters, signal: AbortSignal): Promise<SolverReport> {
    const { pool, completer, settings } = this.restoration;
    if (this.name === 'paper') return completer.complete([{ ...planes, parameters }], signal);
    const convergence = await withBlocks(pool.heap, (allocate) =>
      finish(METHODS[this.name].method(pool, allocate, planes, parameters), parameters, signal),
    );
    const fallback = settings.backend === 'gpu' ? 'The baselines run on SIMD alone.' : undefined;
    return { backend: SIMD_BACKEND, fallback, convergence };
  }

  private nothingObserved({ from, to }: FrameRange): Failure {
    return new Failure(
      'bad-mask',
      `The mask hides a whole region in frames ${from} to ${to - 1}, which leaves the method "${this.name}" nothing to work from. Try "auto".`,
    );
  }
}
