import type { ClipInfo } from '../../common/clip';
import type { Mask } from '../../common/masks/mask';
import type { MaskIndex } from '../../common/masks/mask-index';
import { hasEffect, rasterise } from '../../common/masks/rasterise';

export const marksDamage = (mask: Mask): boolean => mask.role === 'damage' && hasEffect(mask);

/** The nearest frame in `direction` that has damaged pixels, once erasers and protection have had their say. */
export function nearestDamage(
  index: MaskIndex,
  { frameCount, layout }: Pick<ClipInfo, 'frameCount' | 'layout'>,
  start: number,
  direction: 1 | -1,
): number | null {
  const covered = new Uint8Array(frameCount);
  for (const { frames } of index.all().filter(marksDamage)) covered.fill(1, frames.from, frames.to);
  for (let frame = start + direction; frame >= 0 && frame < frameCount; frame += direction) {
    if (covered[frame] && rasterise(index.at(frame), frame, layout).length > 0) return frame;
  }
  return null;
}
