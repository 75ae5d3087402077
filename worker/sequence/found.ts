import type { FrameRange } from '../../common/frames';
import type { Runs } from '../../common/masks/runs';
import type { Motion } from './motion';

/** Damage that is found in a sequence while it is being repaired. */
export interface FoundDamage {
  /** How far from a picture its findings look. */
  readonly reach: number;
  /** The motion that finding it takes, which then serves the repair. */
  readonly motion: Motion;
  /** All that the findings of some frames depend on, besides the clip and its given damage. */
  keyOf(frames: FrameRange): unknown;
  /** Once this has settled, the search has no more use for the picture's pixels. */
  damageAt(index: number): Promise<Runs>;
  /** The parts of that damage which are scratches, and nothing else. */
  scratchesAt(index: number): Promise<Runs[]>;
}
