import type { Clip } from '../../common/api/state';
import { contains, type FrameRange } from '../../common/frames';

/** The frames that a mask or a search applies to. */
export type Scope = 'frame' | 'range' | 'shot' | 'clip';

export const SCOPE_NAMES: Record<Scope, string> = {
  frame: 'Frame',
  range: 'In–out',
  shot: 'Shot',
  clip: 'Clip',
};

export const wholeClip = ({ info }: Clip): FrameRange => ({ from: 0, to: info.frameCount });

export const shotAt = (frame: number, cuts: number[], frameCount: number): FrameRange => ({
  from: cuts.findLast((cut) => cut <= frame) ?? 0,
  to: cuts.find((cut) => cut > frame) ?? frameCount,
});

/** The frames of `scope` around `frame`; a sentence for the user if there are none yet. */
export function rangeOf(scope: Scope, clip: Clip, frame: number): FrameRange | string {
  switch (scope) {
    case 'frame':
      return { from: frame, to: frame + 1 };
    case 'range':
      return clip.marked && contains(clip.marked, frame)
        ? clip.marked
        : 'Set the in and out points around this frame first, with I and O.';
    case 'shot':
      if (!clip.cuts) return 'Lacuna is still looking for the cuts. Until then, use the in and out points.';
      return shotAt(frame, clip.cuts, clip.info.frameCount);
    case 'clip':
      return wholeClip(clip);
  }
}

/** A point set beyond the other one sends that to the end of the clip. */
export function withMark(clip: Clip, point: 'in' | 'out', frame: number): FrameRange {
  const { from, to } = clip.marked ?? wholeClip(clip);
  return point === 'in'
    ? { from: frame, to: frame < to ? to : clip.info.frameCount }
    : { from: frame >= from ? from : 0, to: frame + 1 };
}

/** Up to `count` frames that follow `frame` at `speed`, going round the range if `loop` is set. */
export function framesAfter(
  frame: number,
  speed: number,
  range: FrameRange,
  loop: boolean,
  count: number,
): number[] {
  const frames: number[] = [];
  for (let next = frame + speed; frames.length < count; next += speed) {
    if (!contains(range, next)) {
      if (!loop) break;
      next = speed > 0 ? range.from : range.to - 1;
    }
    frames.push(next);
  }
  return frames;
}
