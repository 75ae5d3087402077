import type { FrameRange } from '../../common/frames';
import { NO_RUNS, type Runs } from '../../common/masks/runs';
import type { MaskTrack } from '../picture/footage';
import { digestOf, type PatchCache } from './patch-cache';
import type { Repairer } from './repairer';

/** What one frame of the output takes. */
export interface Item {
  index: number;
  damage: Runs;
  needs: FrameRange;
  /** Set for a damaged frame, if there is a cache. */
  key?: string;
}

/** Reads the masks ahead of the pictures, to tell which frames each repair will draw on. */
export class Agenda {
  private readonly known = new Map<number, { damage: Runs; digest?: string }>();

  constructor(
    private readonly masks: MaskTrack,
    private readonly frameCount: number,
    private readonly repairer: Repairer,
    private readonly cache?: PatchCache,
  ) {}

  /** Holds from twice the reach before the latest item to the reach after it. */
  damageAt = (index: number): Runs => this.known.get(index)?.damage ?? NO_RUNS;

  async *items(range: FrameRange, signal: AbortSignal): AsyncGenerator<Item> {
    const { reach } = this.repairer;
    const around = this.withinClip({ from: range.from - reach, to: range.to + reach });
    let [read, next] = [around.from, range.from];
    for await (const damage of this.masks.read(around, signal)) {
      this.known.set(read++, { damage });
      for (; next < range.to && (next + reach < read || read === around.to); next++) {
        this.known.delete(next - 2 * reach - 2);
        yield this.itemOf(next);
      }
    }
  }

  private itemOf(index: number): Item {
    const damage = this.damageAt(index);
    if (damage.length === 0) return { index, damage, needs: { from: index, to: index + 1 } };
    const needs = this.withinClip(this.repairer.needs(index, this.damageAt));
    return { index, damage, needs, key: this.cache?.keyOf(index, needs.from, this.digestsOf(needs)) };
  }

  private digestsOf({ from, to }: FrameRange): string[] {
    return Array.from({ length: to - from }, (_, i) => {
      const mask = this.known.get(from + i) ?? { damage: NO_RUNS };
      return (mask.digest ??= digestOf(mask.damage));
    });
  }

  private withinClip({ from, to }: FrameRange): FrameRange {
    return { from: Math.max(0, from), to: Math.min(this.frameCount, to) };
  }
}
