import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import type { Keyframe, Mask } from '../../common/masks/mask';
import { isPortable } from '../../common/masks/portable';
import type { StoredClip } from '../projects/clip-table';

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
 * The masks of one clip, fitted to another. What belongs to its own footage stays behind.
 * The copies keep their ids, so applying them again updates them.
 */
export function fittedTo(target: StoredClip, source: StoredClip, masks: Mask[], ranges: boolean): Mask[] {
  const [from, to] = [source, target].map(({ info: { layout } }) => `${layout.width}×${layout.height}`);
  if (from !== to) {
    throw new Failure(
      'bad-mask',
      `The masks of “${source.name}” (${from}) do not fit “${target.name}” (${to}).`,
    );
  }
  const end = target.info.frameCount;
  return masks
    .filter((mask) => isPortable(mask, source.info.frameCount, ranges) && mask.frames.from < end)
    .map((mask) => {
      const wholeClip = mask.frames.from === 0 && mask.frames.to >= source.info.frameCount;
      return {
        ...mask,
        frames: { from: mask.frames.from, to: wholeClip ? end : Math.min(mask.frames.to, end) },
      };
    });
}
