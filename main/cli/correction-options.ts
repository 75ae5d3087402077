import { Option, type Command } from 'commander';
import { Corrections, CORRECTIONS, Edges, Strength, type Strengths } from '../../common/corrections';
import { numberIn } from './parsers';

export type CorrectionFlags = Partial<Strengths> & { edges?: Edges };

export function correctionOptions(command: Command): void {
  const edges = new Option('--edges <how>', 'what --stabilise does with uncovered edges (default: fill)');
  command
    .optionsGroup('Corrections (they change the whole picture; off unless given):')
    .option('--deflicker <0..1>', 'even out light that changes from frame to frame', numberIn(Strength))
    .option('--stabilise <0..1>', "remove weave and jitter, and keep the camera's moves", numberIn(Strength))
    .addOption(edges.choices(Edges.options))
    .option('--denoise <0..1>', 'remove grain and noise', numberIn(Strength));
}

export const asksForCorrection = (flags: CorrectionFlags): boolean =>
  CORRECTIONS.some((name) => name in flags);

/** A flag overrules a project's strength in every shot. */
export function correctionSettings(flags: CorrectionFlags, base?: Corrections): Corrections | undefined {
  if (!asksForCorrection(flags) && !flags.edges) return base;
  return Corrections.parse({ ...base, ...flags, shots: base?.shots.map((shot) => ({ ...shot, ...flags })) });
}
