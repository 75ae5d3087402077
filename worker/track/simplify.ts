import type { Keyframe } from '../../common/masks/mask';

const TOLERANCE = 1;

/** The few keyframes of a path, one a frame, between which straight lines stay within a pixel of it. */
export function simplify(path: readonly Keyframe[]): Keyframe[] {
  const kept = path.slice(0, 1);
  const ends = path.length > 1 ? [path.length - 1] : [];
  for (let start = 0; ends.length > 0;) {
    const end = ends[ends.length - 1];
    const [from, to] = [path[start], path[end]];
    let [worst, worstError] = [start, TOLERANCE];
    for (let i = start + 1; i < end; i++) {
      const share = (i - start) / (end - start);
      const error = Math.max(
        ...(['dx', 'dy'] as const).map((axis) =>
          Math.abs(from[axis] + share * (to[axis] - from[axis]) - path[i][axis]),
        ),
      );
      if (error > worstError) [worst, worstError] = [i, error];
    }
    if (worst > start) ends.push(worst);
    else {
      kept.push(to);
      start = end;
      ends.pop();
    }
  }
  return kept;
}
