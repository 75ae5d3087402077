import { randomUUID } from 'node:crypto';
import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import type { Keyframe, Mask, MaskChange } from '../../common/masks/mask';
import type { StoredClip } from '../projects/clip-table';

/** A finding in the range that the user has not rejected: a new search takes its place. */
export function isReplacedBySearch({ finding, frames }: Mask, range: FrameRange): boolean {
  return finding?.rejected === false && frames.from < range.to && frames.to > range.from;
}

function partsOutside(mask: Mask, range: FrameRange): Mask[] {
  const before = { from: mask.frames.from, to: range.from };
  const after = { from: range.to, to: mask.frames.to };
  return [before, after]
    .filter(({ from, to }) => from < to)
    .map((frames) => ({ ...mask, id: randomUUID(), frames }));
}

/** Findings lie under all that was painted, so that what the user erased of one stays erased after a new search. */
export function withFindings(masks: Mask[], found: Mask[], range: FrameRange): MaskChange {
  const replaced = masks.filter((mask) => isReplacedBySearch(mask, range));
  const order = masks.reduce((lowest, mask) => Math.min(lowest, mask.order), 0) - 1;
  return {
    remove: replaced.map(({ id }) => id),
    put: [
      ...replaced.flatMap((mask) => partsOutside(mask, range)),
      ...found.map((mask) => ({ ...mask, id: randomUUID(), order })),
    ],
  };
}

/** Puts `added` over all of `masks`, keeping its own order. */
export function onTop(masks: Mask[], added: Mask[]): Mask[] {
  const top = masks.reduce((highest, mask) => Math.max(highest, mask.order), 0);
  return [...added].sort((a, b) => a.order - b.order).map((mask, i) => ({ ...mask, order: top + 1 + i }));
}

export function tracked(mask: Mask, range: FrameRange, keyframes: Keyframe[]): Mask {
  const kept = mask.keyframes.filter(({ frame }) => frame < range.from || frame >= range.to);
  return {
    ...mask,
    frames: { from: Math.min(mask.frames.from, range.from), to: Math.max(mask.frames.to, range.to) },
    keyframes: [...kept, ...keyframes].sort((a, b) => a.frame - b.frame),
  };
}

/**
 * The masks of one clip, fitted to another. Found dust and scratches belong to their footage and stay behind.
 * The copies keep their ids, so applying them again updates them.
 */
export function fittedTo(target: StoredClip, source: StoredClip, masks: Mask[]): Mask[] {
  const [from, to] = [source, target].map(({ info: { layout } }) => `${layout.width}×${layout.height}`);
  if (from !== to) {
    throw new Failure(
      'bad-mask',
      `The masks of “${source.name}” (${from}) do not fit “${target.name}” (${to}).`,
    );
  }
  const end = target.info.frameCount;
  return masks
    .filter(({ finding, frames }) => (!finding || finding.kind === 'pixels') && frames.from < end)
    .map((mask) => {
      const wholeClip = mask.frames.from === 0 && mask.frames.to >= source.info.frameCount;
      return {
        ...mask,
        frames: { from: mask.frames.from, to: wholeClip ? end : Math.min(mask.frames.to, end) },
      };
    });
}
