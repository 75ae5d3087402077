import type { FindingKind } from '../../common/masks/mask';
import { DamageKind } from '../../common/settings';

export const KIND_NAMES: Record<FindingKind, string> = {
  dust: 'Dust, hairs and blotches',
  scratch: 'Scratches',
  pixels: 'Dead and hot pixels',
  dropout: 'Tape dropouts',
  frame: 'Whole bad frames',
  overlay: 'Logos and date stamps',
};

export const MEDIUM_NAMES = { film: 'Film', tape: 'Tape' };
export type Medium = keyof typeof MEDIUM_NAMES;

const STARTING_POINTS: Record<Medium, FindingKind[]> = {
  film: ['dust', 'scratch', 'frame'],
  tape: ['dropout', 'pixels', 'frame'],
};

/** Those of `kinds` that a search can look for, in their usual order. */
export const soughtAmong = (kinds: FindingKind[]): DamageKind[] =>
  DamageKind.options.filter((kind) => kinds.includes(kind));

export const kindsFor = (medium: Medium): DamageKind[] => soughtAmong(STARTING_POINTS[medium]);

/** The starting point that `kinds` still are, if any. */
export const mediumOf = (kinds: DamageKind[]): Medium | undefined =>
  (['film', 'tape'] as const).find((medium) => kindsFor(medium).join() === soughtAmong(kinds).join());
