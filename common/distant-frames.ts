import { contains, withinClip, type FrameRange } from './frames';

const FIRST_STEP = 64;

/**
 * The frames on one side that a repair tries when none nearby shows what its damage hides. Each is about twice as far
 * as the one before, and the last is the clip's end. They lie on a grid, so that neighbours share them.
 */
export function distantFrames(frame: number, direction: number, frameCount: number): number[] {
  const frames = new Set<number>();
  const end = direction < 0 ? 0 : frameCount - 1;
  for (let step = FIRST_STEP; !frames.has(end); step *= 2) {
    const onGrid = step * (Math.floor(frame / step) + (direction < 0 ? -1 : 2));
    frames.add(direction * (onGrid - end) < 0 ? onGrid : end);
  }
  return [...frames];
}

/** The distant frames of a range's frames, less those in it. */
export function distantFramesOf(range: FrameRange, frameCount: number): number[] {
  const { from, to } = withinClip(range, frameCount);
  const frames = new Set<number>();
  for (let frame = from - (from % FIRST_STEP); frame < to; frame += FIRST_STEP) {
    for (const direction of [-1, 1])
      for (const at of distantFrames(frame, direction, frameCount)) frames.add(at);
  }
  return [...frames].filter((frame) => !contains(range, frame));
}
