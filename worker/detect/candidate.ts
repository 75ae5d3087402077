import type { FindingKind } from '../../common/masks/mask';
import type { Runs } from '../../common/masks/runs';
import type { DamageKind } from '../../common/settings';
import type { Motion } from '../sequence/motion';
import type { Sequence } from '../sequence/sequence';

/** Something that may be damage, whatever the settings. */
export interface Candidate {
  kind: FindingKind;
  runs: Runs;
  /** Log-odds, which the default sensitivity wants above 0. */
  evidence: number;
}

/** The evidence that the highest sensitivity wants. The lowest wants as much above 0. */
export const HOPELESS = -4;

export interface Detector {
  /** It runs if any of these is sought. */
  kinds: DamageKind[];
  /** How many frames before a picture it looks, besides what motion does. */
  reach: number;
  /** The candidates of one picture, in that picture's pixels. */
  detect(sequence: Sequence, motion: Motion, index: number): Promise<Candidate[]>;
}
