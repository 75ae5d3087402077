import type { ClipInfo } from '../../common/clip';
import type { MaskIndex } from '../../common/masks/mask-index';
import { marksDamage, overlayRuns, rasterise } from '../../common/masks/rasterise';

/**
 * The nearest frame in `direction` that has damaged pixels, once erasers and protection have had their say.
 * `found` counts each frame's findings, which `index` need not hold.
 */
export function nearestDamage(
  index: MaskIndex,
  { frameCount, layout }: Pick<ClipInfo, 'frameCount' | 'layout'>,
  start: number,
  direction: 1 | -1,
  found: ArrayLike<number> = [],
): number | null {
  const covered = new Uint8Array(frameCount);
  for (const { frames } of index.all().filter(marksDamage)) covered.fill(1, frames.from, frames.to);
  for (let frame = start + direction; frame >= 0 && frame < frameCount; frame += direction) {
    if (found[frame] > 0) return frame;
    if (
      covered[frame] &&
      [rasterise, overlayRuns].some((runsOf) => runsOf(index.at(frame), frame, layout).length > 0)
    )
      return frame;
  }
  return null;
}
