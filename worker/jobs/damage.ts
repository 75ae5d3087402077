import type { Size } from '../../common/geometry';
import type { Mask } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { protectedRuns, rasterise, unionOf } from '../../common/masks/rasterise';
import { difference, type Runs } from '../../common/masks/runs';
import type { MaskTrack } from '../picture/footage';

/** The damage that `masks` paint, joined with that of other tracks, less what `masks` protect. */
export function damageTrack(
  size: Size,
  masks: readonly Mask[],
  others: readonly MaskTrack[] = [],
): MaskTrack {
  if (masks.length === 0 && others.length === 1) return others[0];
  const index = new MaskIndex(masks);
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
