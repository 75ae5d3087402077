import type { FrameRange } from '../../common/frames';
import type { Size } from '../../common/geometry';
import { growRuns } from '../../common/masks/grow';
import { indexed, type Masks } from '../../common/masks/mask-index';
import { protectedRuns, rasterise, unionOf } from '../../common/masks/rasterise';
import { difference, NO_RUNS, type Runs } from '../../common/masks/runs';
import type { Source } from '../media';
import type { MaskTrack } from '../picture/footage';

/** The damage that `masks` paint, joined with that of other tracks, less what `masks` protect. */
export function damageTrack(size: Size, masks: Masks, others: readonly MaskTrack[] = []): MaskTrack {
  if (Array.isArray(masks) && masks.length === 0 && others.length === 1) return others[0];
  const index = indexed(masks);
  return {
    async *read(range, signal) {
      const readers = others.map((track) => track.read(range, signal)[Symbol.asyncIterator]());
      try {
        for (let frame = range.from; frame < range.to; frame++) {
          signal.throwIfAborted();
          const here = index.at(frame);
          const given: Runs[] = [];
          for (const reader of readers) given.push((await reader.next()).value);
          const painted = rasterise(here, frame, size);
          yield given.length === 0
            ? painted
            : difference(unionOf([painted, ...given]), protectedRuns(here, frame, size));
        }
      } finally {
        await Promise.all(readers.map((reader) => reader.return?.()));
      }
    },
  };
}

export function grownTrack(track: MaskTrack, pixels: number, size: Size): MaskTrack {
  return {
    async *read(range, signal) {
      for await (const runs of track.read(range, signal)) yield growRuns(runs, pixels, size);
    },
  };
}

/** The frames that an image sequence lacks, as a track of damage, if they are to be rebuilt. */
export function missingFrames({ interpretation, info: { missing = [] }, layout }: Source): MaskTrack[] {
  if (interpretation.gaps !== 'rebuild' || missing.length === 0) return [];
  const whole = Uint32Array.of(0, layout.width * layout.height);
  async function* read({ from, to }: FrameRange): AsyncGenerator<Runs> {
    for (let frame = from; frame < to; frame++) {
      yield missing.some((gap) => gap.from <= frame && frame < gap.to) ? whole : NO_RUNS;
    }
  }
  return [{ read }];
}
