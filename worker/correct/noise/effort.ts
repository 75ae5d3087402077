import type { Preset } from '../../../common/settings';

export interface Effort {
  /** Pictures on each side. At the end of a shot, the other side gives more. */
  radius: number;
  /** The level of the pyramid down to which motion is sharpened. */
  finestLevel: number;
  /** Pixels from one block to the next. */
  step: number;
  /** How often the second pass is made, each time with the last result as its pilot. */
  passes: number;
}

export const EFFORTS: Record<Preset, Effort> = {
  fast: { radius: 1, finestLevel: 1, step: 4, passes: 1 },
  balanced: { radius: 4, finestLevel: 0, step: 4, passes: 2 },
  best: { radius: 6, finestLevel: 0, step: 2, passes: 3 },
};
