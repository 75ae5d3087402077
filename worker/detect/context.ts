import type { Runs } from '../../common/masks/runs';
import type { DamageKind } from '../../common/settings';
import type { Observation } from './observe';

/** Something that may be damage, whatever the settings. */
export interface Suspect {
  kind: DamageKind;
  runs: Runs;
  /** Log-odds, which the default sensitivity wants above 0. */
  evidence: number;
}

/** The evidence that the highest sensitivity wants. The lowest wants as much above 0. */
export const HOPELESS = -4;

/** What a verdict goes by: a frame's observation, and those of its shot on either side, the nearest first. */
export interface Context {
  now: Observation;
  before: Observation[];
  after: Observation[];
}
