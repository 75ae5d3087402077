import { indicesOf, widened, withinClip, type FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import { digestOf } from '../picture/digest';
import type { FoundDamage } from '../sequence/found';
import type { Reach } from '../sequence/sequence';
import type { PatchCache } from './patch-cache';
import type { PictureRepair, Repairer } from './repairer';
import type { RepairContext, Restoration } from './restoration';
import { FOUND_REACH, NEAR } from './tubes/reach';

/** A repaired picture, whose patch is not yet applied. */
export interface Outcome {
  damage: Runs;
  repair?: PictureRepair;
  reused: boolean;
}

/** Sharing a repair with a copy, and telling a cut, look this much beyond a repair's needs. */
const MARGIN = 3;
/** After a repair that reached far back, as much is kept for this many pictures, in case another follows. */
const PATIENCE = 120;

/** Takes each picture's repair from the cache or from the repairer. */
export class Schedule {
  private readonly searchReach: number;
  private readonly digests = new WeakMap<Runs, string>();
  /** How far back a recent repair reached, and the picture that it was for. */
  private recent = { reach: 0, index: 0 };

  constructor(
    private readonly context: RepairContext,
    private readonly repairer: Repairer,
    private readonly cache?: PatchCache,
    private readonly given: Pick<Restoration, 'cuts' | 'earlier'> = {},
    private readonly found?: FoundDamage,
  ) {
    this.searchReach = found?.reach ?? 0;
  }

  /** A few repairs run ahead of the output, so that decoding, solving and encoding overlap. */
  outcomes(range: FrameRange): AsyncGenerator<[number, Outcome]> {
    const { sequence, damageAt } = this.context;
    const reachFor = (lent: number): Reach => ({
      memos: lent + MARGIN + this.searchReach,
      pixels: Math.max(lent, this.found ? FOUND_REACH : 0),
    });
    return sequence.map(range, reachFor(NEAR), async (index, holdBack) => {
      if (index - this.recent.index < PATIENCE) holdBack(reachFor(this.recent.reach));
      // The clip's decoder starts beside the mask's. Anywhere else, where it must start depends on the damage.
      const opening =
        index === 0 ? sequence.withPixels({ from: 0, to: 1 }, async () => undefined) : undefined;
      const [damage] = await Promise.all([damageAt(index), opening]);
      if (damage.length === 0) return { damage, reused: false };
      const needs = await this.needsOf(index);
      const key = await this.keyOf(index, needs);
      const cached = key === undefined ? undefined : await this.cache?.read(key);
      if (cached && (await this.isCurrent(cached))) return { damage, repair: cached, reused: true };

      holdBack(reachFor(index - needs.from));
      if (index - needs.from >= this.recent.reach || index - this.recent.index >= PATIENCE)
        this.recent = { reach: index - needs.from, index };
      const repair = await this.repairer.repair(index, needs);
      if (key) await this.cache?.write(key, repair);
      return { damage, repair, reused: false };
    });
  }

  /** Whether a picture is damaged, and its patch is in the cache. */
  async isCached(index: number): Promise<boolean> {
    if ((await this.context.damageAt(index)).length === 0) return false;
    const key = await this.keyOf(index, await this.needsOf(index));
    return key !== undefined && (this.cache?.has(key) ?? false);
  }

  /** No key can name the distant pictures that a repair will try. */
  private async isCurrent({ consulted = [] }: PictureRepair): Promise<boolean> {
    for (const { index, tried, digest } of consulted)
      if (digest !== (await this.context.digestOfDistant(index, tried))) return false;
    return true;
  }

  private async needsOf(index: number): Promise<FrameRange> {
    return withinClip(await this.repairer.needs(index), this.context.sequence.length);
  }

  /** What a search finds follows from the clip and the given masks, so those are all that a key needs. */
  private async keyOf(index: number, needs: FrameRange): Promise<string | undefined> {
    if (!this.cache) return undefined;
    const { sequence } = this.context;
    const { from, to } = widened(needs, MARGIN + this.searchReach);
    const digests: string[] = [];
    for (const at of indicesOf({ from, to })) {
      const earlier = at >= 0 ? this.given.earlier?.keyAt(Math.floor(at / sequence.fields)) : '';
      digests.push(this.digestOf(await sequence.damageAt(at)) + (earlier ?? ''));
    }
    const cuts = this.given.cuts?.filter(
      (frame) => frame * sequence.fields >= from && frame * sequence.fields <= to,
    );
    return this.cache.keyOf([
      index,
      from,
      digests,
      cuts,
      this.context.directionsAt(index),
      this.context.fitsAll,
      digestOf(await this.context.foundAt(index)),
      (await this.context.scratchesAt(index)).map(digestOf),
      this.found?.keyOf({ from: Math.floor(from / sequence.fields), to: Math.ceil(to / sequence.fields) }),
    ]);
  }

  private digestOf(damage: Runs): string {
    const digest = this.digests.get(damage) ?? digestOf(damage);
    this.digests.set(damage, digest);
    return digest;
  }
}
