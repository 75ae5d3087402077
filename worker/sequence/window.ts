import type { PixelLayout } from '../../common/clip';
import { indicesOf, type FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import { clamp } from '../../common/numbers';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { pyramidBytes } from '../motion/pyramid';
import { frameBytes, type Frame } from '../picture/frame';
import type { Patch } from '../picture/patch';
import { storePicture } from '../picture/record';
import { Memo } from './memo';
import type { Reader } from './reader';
import type { Supply } from './supply';

/** A picture's samples in the heap. They stay there while they are in use. */
export interface Pixels {
  index: number;
  /** A `Picture` record. */
  picture: Address;
  /** For what is as large as the picture, and goes when it does. */
  memo: Memo;
  /** What has been wiped from it, the latest first. */
  wiped: { damage: Runs; patch: Patch }[];
}

/** Keeps pictures from being dropped: their memos from one index on, and their pixels too, until they are reduced or from another. */
export interface Hold {
  pixels: number;
  memos: number;
}

interface Slot extends Pixels {
  users: number;
}

export const pictureBytes = (layout: PixelLayout): number => frameBytes(layout) + pyramidBytes(layout);

/**
 * The stretch of a clip that is in memory, as in VapourSynth's frame cache: pictures are asked for by number.
 * Pixels are kept within a budget, and read again if they had to go. Memos are small, and outlast them.
 */
export class PictureWindow {
  private readonly slots = new Map<number, Slot>();
  private readonly memos = new Map<number, Memo>();
  private readonly holds = new Set<Hold>();
  private readonly pending: Set<Promise<unknown>>;
  private readonly reader: Reader;
  /** The number of pictures that the budget has room for. */
  private readonly capacity: number;
  private follower?: PictureWindow;

  /** With the window on a clip's `fields`, this one has its frames, and is held and closed with that. */
  constructor(
    private readonly heap: Heap,
    private readonly supply: Supply,
    private readonly signal: AbortSignal,
    private readonly fields?: PictureWindow,
  ) {
    this.capacity = Math.ceil(supply.budget / pictureBytes(supply.layout));
    this.reader = supply.open((index, frame) => this.keep(index, frame));
    this.pending = fields?.pending ?? new Set();
    if (fields) fields.follower = this;
  }

  memo(index: number): Memo {
    const memo = this.memos.get(index) ?? new Memo(this.heap, this.pending);
    this.memos.set(index, memo);
    return memo;
  }

  /** The hold may be changed until it is released. */
  hold(hold: Hold): Hold {
    this.holds.add(hold);
    return hold;
  }

  /** Drops what no other hold keeps. All work that relied on this one must have ended. */
  release(hold: Hold): void {
    this.holds.delete(hold);
    this.dropUnheld();
    this.follower?.dropUnheld();
  }

  async withPixels<Result>(range: FrameRange, work: (pixels: Pixels[]) => Promise<Result>): Promise<Result> {
    // Those at hand are taken first, so that reading the others cannot push them out.
    const indices = [...indicesOf(range)];
    const slots = indices.map((index) => this.use(index));
    try {
      for (const [i, index] of indices.entries()) {
        this.signal.throwIfAborted();
        slots[i] ??= await this.reader.reach(index, this.startFor(index), () => this.use(index));
      }
      return await work(slots as Slot[]);
    } finally {
      for (const slot of slots) if (slot) slot.users--;
    }
  }

  /** Waits for the threads that are still at work on its pictures. */
  async close(): Promise<void> {
    while (this.pending.size > 0) await Promise.allSettled(this.pending);
    await this.follower?.close();
    await this.reader.close();
    await this.supply.close?.();
    for (const slot of this.slots.values()) this.drop(slot);
    for (const memo of this.memos.values()) memo.free();
  }

  private dropUnheld(): void {
    const [pixels, memos] = [this.earliest('pixels'), this.earliest('memos')];
    const isSpent = (index: number): boolean =>
      index < memos || (index < pixels && !!this.memo(index).known('levels'));
    for (const slot of this.slots.values()) if (slot.users === 0 && isSpent(slot.index)) this.drop(slot);
    for (const [index, memo] of this.memos) if (index < memos && this.memos.delete(index)) memo.free();
  }

  private earliest(part: keyof Hold): number {
    if (this.fields) return Math.floor(this.fields.earliest(part) / 2);
    return Math.min(...Array.from(this.holds, (hold) => hold[part]));
  }

  /** A stream starts early enough for all that the holds may ask for, as far as there is room. */
  private startFor(index: number): number {
    if (this.supply.isBuffered) return index;
    return clamp(this.earliest('memos'), Math.max(0, index - this.capacity + 1), index);
  }

  private use(index: number): Slot | undefined {
    const slot = this.slots.get(index);
    if (slot) slot.users++;
    return slot;
  }

  private keep(index: number, frame: Frame): void {
    if (this.slots.has(index)) return;
    if (this.slots.size >= this.capacity) this.makeRoom(index);
    const memo = new Memo(this.heap, this.pending);
    const picture = memo.own(storePicture(this.heap, frame, this.supply.layout));
    this.slots.set(index, { index, picture, memo, wiped: [], users: 0 });
  }

  /** The pictures farthest from the one that comes in are the least likely to be wanted next. */
  private makeRoom(index: number): void {
    const idle = [...this.slots.values()].filter(({ users }) => users === 0);
    idle.sort((a, b) => Math.abs(b.index - index) - Math.abs(a.index - index));
    for (const slot of idle.slice(0, this.slots.size + 1 - this.capacity)) this.drop(slot);
  }

  private drop({ index, memo }: Slot): void {
    this.slots.delete(index);
    memo.free();
  }
}
