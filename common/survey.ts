import { z } from 'zod';
import type { FindingKind } from './masks/mask';
import { DamageKind } from './settings';

export const Medium = z.enum(['film', 'tape']);
export type Medium = z.infer<typeof Medium>;

export const Need = z.enum(['dust', 'dropouts', 'stamp', 'flicker', 'shake', 'noise']);
export type Need = z.infer<typeof Need>;

/** What a look at some of a clip says that it needs. */
export const Survey = z.object({
  medium: Medium,
  needs: z.array(Need),
  /** A loose box around the date stamp or logo, if that is one of the needs. */
  stamp: z
    .object({ x: z.number(), y: z.number(), width: z.number().positive(), height: z.number().positive() })
    .optional(),
});
export type Survey = z.infer<typeof Survey>;

const STARTING_POINTS: Record<Medium, FindingKind[]> = {
  film: ['dust', 'scratch'],
  tape: ['pixels', 'dropout'],
};

/** What a search of these media looks for. */
export const kindsFor = (...media: Medium[]): DamageKind[] =>
  DamageKind.options.filter((kind) => media.some((medium) => STARTING_POINTS[medium].includes(kind)));
