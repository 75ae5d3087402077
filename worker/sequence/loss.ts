import type { Size } from '../../common/geometry';
import { countPixels, type Runs } from '../../common/masks/runs';

/** A frame with less than this share of its pixels left cannot be matched with another. */
const LOST = 0.03;
/** Loss below this share leaves enough to align frames by, however it is strewn. */
const HEAVY = 0.15;
const LONGEST_MEAN_RUN = 4;

/** Whether much of a frame is missing, with what is missing and what is left finely mixed. */
export function isScattered(damage: Runs, { width, height }: Size): boolean {
  const [pixels, missing, runs] = [width * height, countPixels(damage), damage.length / 2];
  return (
    missing >= HEAVY * pixels &&
    runs >= pixels / 500 &&
    Math.min(missing, pixels - missing) <= LONGEST_MEAN_RUN * runs
  );
}

export function isLost(damage: Runs, { width, height }: Size): boolean {
  return countPixels(damage) > (1 - LOST) * width * height;
}

/** Whether enough of a picture is left, in large enough pieces, to match it with another. */
export const isMatchable = (damage: Runs, size: Size): boolean =>
  !isLost(damage, size) && !isScattered(damage, size);
