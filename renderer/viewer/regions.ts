import type { Size } from '../../common/geometry';
import type { Mask } from '../../common/masks/mask';
import {
  overlayRuns,
  protectedRuns,
  rasterise,
  rasteriseMask,
  searchedRuns,
  unionOf,
} from '../../common/masks/rasterise';
import { difference, type Runs } from '../../common/masks/runs';
import { appearanceOf, type Tone } from '../masks/appearance';

export const coveredBy = (masks: Mask[], frame: number, size: Size): Runs =>
  unionOf(masks.map((mask) => rasteriseMask(mask, frame, size)));

/** A frame's masks by colour, the lowest first. `finding` and `damage` together are exactly what is repaired. */
export function regionsOf(masks: Mask[], frame: number, size: Size): Record<Tone, Runs> {
  const painted = masks.filter(({ finding }) => !finding);
  const damage = rasterise(painted, frame, size);
  const inactive = (tone: Tone): Runs =>
    coveredBy(
      masks.filter((mask) => mask.finding && !mask.hidden && appearanceOf(mask).tone === tone),
      frame,
      size,
    );
  return {
    overlay: overlayRuns(masks, frame, size),
    search: searchedRuns(masks, frame, size),
    rejected: inactive('rejected'),
    proposed: inactive('proposed'),
    protect: protectedRuns(masks, frame, size),
    finding: difference(painted.length < masks.length ? rasterise(masks, frame, size) : damage, damage),
    damage,
  };
}
