import type { PixelLayout } from '../../common/clip';
import { indicesOf, type FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import type { Progress } from '../../common/reports';
import { flowLevel } from '../motion/flow';
import { pyramidBytes } from '../motion/pyramid';
import type { Frame } from '../picture/frame';
import { applyPatch, cutPatch } from '../picture/patch';
import { storedFrame } from '../picture/record';
import { Budget } from '../threads/budget';
import { inOrder } from '../threads/in-order';
import type { ThreadPool } from '../threads/pool';
import { matchedSupply } from './field-matching';
import { paritiesOf, runsInField, runsInFrame, weave } from './fields';
import { isMatchable } from './loss';
import type { Memo } from './memo';
import { preparePicture, wipePicture, type Prepared, type Reduced } from './prepare';
import { supplyOf, type MaskedFootage, type Supply } from './supply';
import { pictureBytes, PictureWindow, type Hold, type Pixels } from './window';

/** Footage, what is known of it beforehand, and the threads to work on it. */
export interface Clip extends MaskedFootage {
  pool: ThreadPool;
  /** The frames that start a shot. If they are not given, they are detected. */
  cuts?: readonly number[];
}

/** How many pictures back some work looks. Pixels may be needed less far, once they have been reduced. */
export type Reach = number | { memos: number; pixels: number };

export interface Watch {
  signal: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** The bytes of the pictures that are worked on at once. */
const AT_ONCE = 400e6;
/** Up to two pictures more than there are threads keep those busy, as far as they fit in this. */
const SPARE = 50e6;
/** A cut or a repeat is told from the pictures within this reach. */
const OWN_REACH = 4;

/**
 * The one window over a clip. It gives pictures by number, and works out once what its clients need to know of them.
 * A picture is a frame, or one field of an interlaced frame. Every answer depends on nearby pictures alone, so it is
 * the same for any range and any number of threads.
 */
export class Sequence {
  readonly pool: ThreadPool;
  readonly frameLayout: PixelLayout;
  /** Of one picture. */
  readonly layout: PixelLayout;
  readonly length: number;
  /** Pictures in a frame: 1 or 2. */
  readonly fields: number;
  /** The frames that start a shot, if they were given. */
  readonly cuts?: ReadonlySet<number>;
  /** How many pictures to work on at once: enough for the threads, as far as memory allows. */
  readonly parallelism: number;
  /** Ends when the sequence is closed, or its work is cancelled. */
  readonly signal: AbortSignal;
  private readonly closing = new AbortController();
  private readonly window: PictureWindow;
  private readonly supply: Supply;
  private matched?: Sequence;
  /** Bounds the pixels that wait to be reduced. */
  private readonly reducing = new Budget(AT_ONCE);
  private readonly abort = (): void => this.closing.abort(this.outerSignal.reason);

  private constructor(
    private readonly clip: Clip,
    private readonly outerSignal: AbortSignal,
    supplyFor = (signal: AbortSignal): Supply => supplyOf(clip, signal),
    leader?: PictureWindow,
  ) {
    outerSignal.throwIfAborted();
    outerSignal.addEventListener('abort', this.abort);
    this.signal = this.closing.signal;
    this.pool = clip.pool;
    this.cuts = clip.cuts && new Set(clip.cuts);
    this.supply = supplyFor(this.signal);
    ({ frameLayout: this.frameLayout, layout: this.layout, length: this.length } = this.supply);
    this.fields = this.frameLayout.scan === 'progressive' ? 1 : 2;
    const fitIn = (bytes: number): number => Math.floor(bytes / pictureBytes(this.layout));
    this.parallelism = clamp(fitIn(AT_ONCE), 1, this.pool.size + Math.min(2, fitIn(SPARE)));
    this.window = new PictureWindow(this.pool.heap, this.supply, this.signal, leader);
  }

  static async using<Result>(
    clip: Clip,
    signal: AbortSignal,
    work: (sequence: Sequence) => Promise<Result>,
  ): Promise<Result> {
    const sequence = new Sequence(clip, signal);
    try {
      return await work(sequence);
    } finally {
      await sequence.close();
    }
  }

  static async *streaming<Item>(
    clip: Clip,
    signal: AbortSignal,
    work: (sequence: Sequence) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    const sequence = new Sequence(clip, signal);
    try {
      yield* work(sequence);
    } finally {
      await sequence.close();
    }
  }

  /** An interlaced clip after field matching, with a picture for each frame. It is held and closed with this one. */
  get film(): Sequence {
    return (this.matched ??= new Sequence(this.clip, this.signal, () => matchedSupply(this), this.window));
  }

  async close(): Promise<void> {
    this.outerSignal.removeEventListener('abort', this.abort);
    this.closing.abort();
    await this.window.close();
  }

  /**
   * Does `work` for each picture of a range, on several at once, and yields the results in order. The work may ask
   * for anything from `reach` pictures before its own, or from farther back once it has said so with `holdBack`.
   * What it worked on lasts until the next result is asked for.
   */
  async *map<Result>(
    range: FrameRange,
    reach: Reach,
    work: (index: number, holdBack: (reach: Reach) => void) => Promise<Result>,
  ): AsyncGenerator<[number, Result]> {
    const holds: Hold[] = [];
    const start = (index: number): Promise<Result> => {
      this.signal.throwIfAborted();
      const hold = this.window.hold({ pixels: index, memos: index });
      const holdBack = (wanted: Reach): void => {
        const { memos, pixels } = typeof wanted === 'number' ? { memos: wanted, pixels: Infinity } : wanted;
        hold.memos = Math.min(hold.memos, index - memos - OWN_REACH);
        // Fields may yet be matched.
        hold.pixels = Math.min(hold.pixels, this.fields === 1 ? index - pixels : -Infinity);
      };
      holds.push(hold);
      holdBack(reach);
      return work(index, holdBack);
    };
    for await (const result of inOrder(indicesOf(range), this.parallelism, start)) {
      yield result;
      // The latest hold stays, so that the next picture finds what it shares with this one.
      if (holds.length > this.parallelism) this.window.release(holds.splice(0, 1)[0]);
    }
    for (const hold of holds) this.window.release(hold);
  }

  /** Like `map`, for work on whole frames. The reach is still in pictures. */
  async *mapFrames<Result>(
    range: FrameRange,
    reach: Reach,
    work: (frame: number) => Promise<Result>,
  ): AsyncGenerator<[number, Result]> {
    const { fields } = this;
    const onFirst = async (index: number): Promise<Result[]> =>
      index % fields ? [] : [await work(index / fields)];
    for await (const [index, results] of this.map(this.picturesOf(range), reach, onFirst)) {
      for (const result of results) yield [index / fields, result];
    }
  }

  picturesOf({ from, to }: FrameRange): FrameRange {
    return { from: this.fields * from, to: this.fields * to };
  }

  /** Where a picture's pixels lie in its frame. */
  toFrame(runs: Runs, index: number): Runs {
    return this.fields === 1 ? runs : runsInFrame(runs, this.frameLayout, this.parityOf(index));
  }

  /** Those of a frame's pixels that lie in one of its pictures. */
  toPicture(runs: Runs, index: number): Runs {
    return this.fields === 1 ? runs : runsInField(runs, this.frameLayout, this.parityOf(index));
  }

  /** Writes a picture's samples to their place in its frame. */
  writeTo(frame: Frame, index: number, picture: Frame): void {
    if (this.fields === 1) frame.set(picture);
    else weave(frame, this.frameLayout, this.parityOf(index), picture);
  }

  /** For a client's own results, which last as long as the picture is within reach. */
  memo(index: number): Memo {
    return this.window.memo(index);
  }

  /** The damage that the masks give. This reads no picture, but to match fields. */
  damageAt(index: number): Promise<Runs> {
    return this.supply.damageAt(index);
  }

  /** Samples under damage may hold anything. */
  withPixels<Result>(range: FrameRange, work: (pixels: Pixels[]) => Promise<Result>): Promise<Result> {
    return this.window.withPixels(range, work);
  }

  samplesOf({ picture }: Pixels): Frame {
    return storedFrame(this.pool.heap, picture, this.layout);
  }

  /** A copy of the samples as they were before any damage was wiped: for damage that is known to be translucent. */
  storedSamplesOf(pixels: Pixels): Frame {
    const samples = this.samplesOf(pixels).slice();
    for (const { damage, patch } of pixels.wiped) applyPatch(samples, this.layout, damage, patch);
    return samples;
  }

  /** Prepares a picture, and wipes more damage from it than the masks give. */
  async wipe(pixels: Pixels, damage: Runs): Promise<Prepared> {
    const { layout, pool } = this;
    const prepared = await this.prepare(pixels);
    if (damage.length === 0) return prepared;
    this.keepSamples(pixels, damage);
    await pool.scratch.run(layout.width * layout.height, () =>
      pool.run(wipePicture, { prepared, layout, damage }),
    );
    return prepared;
  }

  prepare(pixels: Pixels): Promise<Prepared> {
    const { index, picture, memo } = pixels;
    return memo.once('prepared', async () => {
      const { layout } = this;
      const damage = await this.damageAt(index);
      this.keepSamples(pixels, damage);
      const prepared = { picture, pyramid: memo.allocate(pyramidBytes(layout)) };
      const own = this.memo(index);
      const run = (reduced?: Reduced): Promise<void> =>
        this.pool.scratch.run(layout.width * layout.height, () =>
          this.pool.run(preparePicture, { prepared, layout, damage, reduced }),
        );
      // Pixels that were read again have their small levels already.
      let isDone = false;
      await own.once('levels', async (): Promise<Reduced> => {
        const stored = own.allocate(pyramidBytes(layout, flowLevel(layout)));
        const masked = damage.length > 0 ? own.allocate(pyramidBytes(layout, flowLevel(layout))) : stored;
        await run({ stored, masked });
        isDone = true;
        return { stored, masked };
      });
      if (!isDone) await run();
      return prepared;
    });
  }

  /** Works something small out of one prepared picture, once. `work` must ask for no other. */
  reduce<Result>(
    index: number,
    name: string,
    work: (prepared: Prepared, memo: Memo) => Promise<Result>,
  ): Promise<Result> {
    const memo = this.memo(index);
    return memo.once(name, () =>
      this.reducing.run(pictureBytes(this.layout), () =>
        this.withPixels({ from: index, to: index + 1 }, async ([pixels]) =>
          work(await this.prepare(pixels), memo),
        ),
      ),
    );
  }

  reduced(index: number): Promise<Reduced> {
    return (
      this.memo(index).known<Reduced>('levels') ?? this.reduce(index, 'reduced', () => this.reduced(index))
    );
  }

  /** Whether their masks leave enough of some pictures to compare them. */
  async areMatchable(...indices: number[]): Promise<boolean> {
    for (const index of indices) if (!isMatchable(await this.damageAt(index), this.layout)) return false;
    return true;
  }

  private keepSamples(pixels: Pixels, damage: Runs): void {
    pixels.wiped.unshift({ damage, patch: cutPatch(this.samplesOf(pixels), this.layout, damage) });
  }

  /** 0 for a top field. */
  parityOf(index: number): number {
    return paritiesOf(this.frameLayout)[index % 2];
  }
}
