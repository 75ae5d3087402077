import type { Mask } from '../../common/masks/mask';
import { rasterise } from '../../common/masks/rasterise';
import { difference, NO_RUNS, union, type Runs } from '../../common/masks/runs';
import type { RepairedSite, SolverReport } from '../../common/reports';
import type { RestoreSettings } from '../../common/settings';
import { digestOf } from '../picture/digest';
import type { Frame } from '../picture/frame';
import { DistantPictures } from '../sequence/distant';
import type { FoundDamage } from '../sequence/found';
import { Motion } from '../sequence/motion';
import type { Prepared } from '../sequence/prepare';
import type { Clip, Sequence } from '../sequence/sequence';
import type { Pixels } from '../sequence/window';
import type { Completer } from '../solver/problem';
import type { ThreadPool } from '../threads/pool';
import { directionsOf, type PictureDirections } from './directions';
import type { CacheOptions } from './patch-cache';
import { scratchesAmong } from './scratches';

/** All that a repair depends on, and the means to make it. */
export interface Restoration extends Clip {
  settings: RestoreSettings;
  completer: Completer;
  /** Starts a search on the pictures that are being repaired. What it finds is repaired too. */
  search?(sequence: Sequence): FoundDamage;
  cache?: CacheOptions;
  /** The masks of a frame, for what they say of their own repair. */
  masksAt?(frame: number): readonly Mask[];
  /** Extends all the given damage to its true edge. */
  fitsAll?: boolean;
  /** What was done to the footage before the repair: the pixels that it changed in a frame, and a key for the cache. */
  earlier?: { changedAt(frame: number): Runs; keyAt(frame: number): string };
}

/** A restoration under way. Its repairers see pictures, not frames. */
export interface RepairContext {
  sequence: Sequence;
  motion: Motion;
  settings: RestoreSettings;
  pool: ThreadPool;
  completer: Completer;
  /** All of a picture's damage, given and found. There is none beyond the ends of the clip. */
  damageAt(index: number): Promise<Runs>;
  /** The part of it that a search has found, now or before. */
  foundAt(index: number): Promise<Runs>;
  /** The parts of it that are scratches which a search has found. They may be translucent. */
  scratchesAt(index: number): Promise<Runs[]>;
  directionsAt(index: number): PictureDirections;
  fitsAll: boolean;
  /** There are none beside a search, which has not seen their dirt. */
  distant?: DistantPictures;
  /** Changes whenever what some distant pictures can lend to one does. */
  digestOfDistant(index: number, others: number[]): Promise<string>;
  /** The picture with all of that wiped. */
  prepare(pixels: Pixels): Promise<Prepared>;
}

export interface RestoredFrame {
  index: number;
  /** The source frame with its patch applied. It is lent: read-only, and valid until the next one is asked for. */
  frame: Frame;
  /** The pixels that were rewritten. */
  damage: Runs;
  /** Solid damage alone has these: scattered loss and the paper's methods give no confidence. */
  sites: RepairedSite[];
  /** The patch came from the cache. */
  reused: boolean;
  report?: SolverReport;
}

export function contextOf(restoration: Restoration, sequence: Sequence, found?: FoundDamage): RepairContext {
  const { settings, pool, completer } = restoration;
  const newlyFoundAt = async (index: number): Promise<Runs> =>
    found && index >= 0 && index < sequence.length ? found.damageAt(index) : NO_RUNS;
  const masksAt = (index: number): readonly Mask[] =>
    restoration.masksAt?.(Math.floor(index / sequence.fields)) ?? [];
  const distant = new DistantPictures(restoration, sequence);
  return {
    distant: found ? undefined : distant,
    async digestOfDistant(index, others) {
      const parts: unknown[] = [distant.shotOf(index)];
      for (const at of others)
        parts.push(digestOf(await distant.damageAt(at)), restoration.earlier?.keyAt(at / sequence.fields));
      return JSON.stringify(parts);
    },
    sequence,
    motion: found?.motion ?? new Motion(sequence),
    settings,
    pool,
    completer,
    fitsAll: restoration.fitsAll ?? false,
    async foundAt(index) {
      const stored = masksAt(index).filter(({ finding }) => finding);
      const frame = Math.floor(index / sequence.fields);
      return union(
        await newlyFoundAt(index),
        sequence.toPicture(rasterise(stored, frame, sequence.frameLayout), index),
      );
    },
    async scratchesAt(index) {
      const given = await sequence.damageAt(index);
      const own = (await found?.scratchesAt(index)) ?? [];
      return [
        ...scratchesAmong(sequence, index, masksAt(index), given),
        ...own.map((runs) => difference(runs, given)),
      ];
    },
    directionsAt: (index) => directionsOf(sequence, index, masksAt(index)),
    damageAt: (index) =>
      found
        ? sequence
            .memo(index)
            .once('damage', async () => union(await sequence.damageAt(index), await newlyFoundAt(index)))
        : sequence.damageAt(index),
    prepare: (pixels) =>
      pixels.memo.once('wiped', async () => sequence.wipe(pixels, await newlyFoundAt(pixels.index))),
  };
}
