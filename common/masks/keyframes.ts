import type { Keyframe } from './mask';

export interface Offset {
  dx: number;
  dy: number;
}

/** Where a shape lies in `frame`, in whole pixels, so that its outline does not shimmer as it moves. */
export function offsetAt(keyframes: readonly Keyframe[], frame: number): Offset {
  let before: Keyframe | undefined;
  let after: Keyframe | undefined;
  for (const key of keyframes) {
    if (key.frame <= frame && (!before || key.frame > before.frame)) before = key;
    if (key.frame >= frame && (!after || key.frame < after.frame)) after = key;
  }
  before ??= after;
  after ??= before;
  if (!before || !after) return { dx: 0, dy: 0 };
  const share = before.frame === after.frame ? 0 : (frame - before.frame) / (after.frame - before.frame);
  const between = (a: number, b: number): number => Math.floor(a + (b - a) * share + 0.5);
  return { dx: between(before.dx, after.dx), dy: between(before.dy, after.dy) };
}

/** Adds `key`, in place of any other in its frame. */
export function withKeyframe(keyframes: readonly Keyframe[], key: Keyframe): Keyframe[] {
  return [...keyframes.filter(({ frame }) => frame !== key.frame), key].sort((a, b) => a.frame - b.frame);
}
