import type { FindingKind } from '../../common/masks/mask';
import type { DamageKind } from '../../common/settings';
import { kindsFor, Medium } from '../../common/survey';

export const KIND_NAMES: Record<FindingKind, string> = {
  dust: 'Dust, hairs and blotches',
  scratch: 'Scratches',
  pixels: 'Dead and hot pixels',
  dropout: 'Tape dropouts',
  frame: 'Whole bad frames',
  overlay: 'Logos and date stamps',
};

export const MEDIUM_NAMES: Record<Medium, string> = { film: 'Film', tape: 'Tape' };

/** The starting point that `kinds` still are, if any. */
export const mediumOf = (kinds: DamageKind[]): Medium | undefined =>
  Medium.options.find((medium) => kindsFor(medium).sort().join() === [...kinds].sort().join());
