import { STEP } from '../../motion/plane';
import type { Traits } from './traits';

// Evidence is in log-odds. docs/detection.md says where the weights come from.

/** Up to this area, a larger region is less likely to be an accident. Beyond it, it is more likely to be a thing. */
const TELLING_AREA = 150;

/** The evidence that a region is dirt, going by its own frame and two witnesses. */
export function evidenceOf(
  traits: Traits,
  { isDropout, isOneSided }: { isDropout: boolean; isOneSided: boolean },
): number {
  const { area, contrast, dispute, nearMisfit, misfit, closure, unrest, novelty, noise } = traits;
  /** A ball against a still background is as clear as any dirt, so clarity counts only so far. */
  const clarity = (error: number, most: number): number =>
    Math.min(most, Math.log(contrast / (error + STEP)));
  const beyondGrain = (error: number): number => Math.sqrt(Math.max(0, error ** 2 - (1.2 * noise) ** 2));
  const size = Math.log(Math.min(area, TELLING_AREA));
  const bulk = isDropout ? 0 : Math.log(Math.max(1, area / TELLING_AREA));
  // With both witnesses on one side, whatever has just come into view looks like dirt.
  const doubt = isOneSided ? 0.45 + 1.5 * (1 - closure) : Math.max(0, 0.9 - closure);
  return (
    1.1 * size -
    0.6 * bulk +
    (isDropout ? 3 : 0) -
    doubt * (size + bulk) +
    0.7 * clarity(beyondGrain(dispute), 3) +
    0.9 * clarity(beyondGrain(nearMisfit), 3) +
    3.2 * clarity(misfit, 1.8) -
    0.15 * Math.log(unrest + 0.003) +
    3.6 * novelty -
    13.6
  );
}
