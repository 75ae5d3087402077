import type { FrameRange } from '../frames';
import type { Mask, MaskChange } from './mask';

/**
 * A clip's masks, found by id or by frame in a time that does not grow with their number.
 * Level k holds the masks of up to 2ᵏ frames, in buckets of 2ᵏ frames by where they start.
 */
export class MaskIndex {
  private readonly byId = new Map<string, Mask>();
  private readonly levels: (Map<number, Set<Mask>> | undefined)[] = [];

  constructor(masks: Iterable<Mask> = []) {
    for (const mask of masks) this.put(mask);
  }

  get size(): number {
    return this.byId.size;
  }

  get(id: string): Mask | undefined {
    return this.byId.get(id);
  }

  all(): Mask[] {
    return [...this.byId.values()];
  }

  at(frame: number): Mask[] {
    return this.within({ from: frame, to: frame + 1 });
  }

  /** The masks that cover any frame of the range, in no particular order. */
  within({ from, to }: FrameRange): Mask[] {
    const found: Mask[] = [];
    this.levels.forEach((buckets, level) => {
      if (!buckets) return;
      const [first, end] = [Math.floor(from / 2 ** level) - 1, Math.ceil(to / 2 ** level)];
      // A long range has more buckets than are in use.
      const keys =
        end - first > buckets.size
          ? buckets.keys()
          : Array.from({ length: end - first }, (_, i) => first + i);
      for (const bucket of keys) {
        for (const mask of buckets.get(bucket) ?? []) {
          if (mask.frames.from < to && from < mask.frames.to) found.push(mask);
        }
      }
    });
    return found;
  }

  apply({ put, remove }: MaskChange): void {
    for (const id of remove) this.remove(id);
    for (const mask of put) this.put(mask);
  }

  private put(mask: Mask): void {
    this.remove(mask.id);
    this.byId.set(mask.id, mask);
    this.bucketOf(mask).add(mask);
  }

  private remove(id: string): void {
    const mask = this.byId.get(id);
    if (mask) this.bucketOf(mask).delete(mask);
    this.byId.delete(id);
  }

  private bucketOf({ frames }: Mask): Set<Mask> {
    const level = Math.ceil(Math.log2(frames.to - frames.from));
    const buckets = (this.levels[level] ??= new Map());
    const key = Math.floor(frames.from / 2 ** level);
    const bucket = buckets.get(key) ?? new Set<Mask>();
    buckets.set(key, bucket);
    return bucket;
  }
}

/** Masks that can be found by frame, and that need not all be in memory. */
export type MaskLookup = Pick<MaskIndex, 'at' | 'within'>;
export type Masks = readonly Mask[] | MaskLookup;

export const indexed = (masks: Masks = []): MaskLookup => ('within' in masks ? masks : new MaskIndex(masks));
