import type { Runs } from '../../common/masks/runs';
import type { Motion } from './motion';

/** Damage that is found in a sequence while it is being repaired. */
export interface FoundDamage {
  /** Names all that the findings depend on, besides the clip and its masks. */
  readonly key: unknown;
  /** How far from a picture its findings look. */
  readonly reach: number;
  /** The motion that finding it takes, which then serves the repair. */
  readonly motion: Motion;
  /** Once this has settled, the search has no more use for the picture's pixels. */
  damageAt(index: number): Promise<Runs>;
}
