import { readdirSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { Failure } from '../../common/failure';
import { Gaps, type Interpretation, type Ratio } from '../../common/interpretation';
import {
  Activation,
  Backend,
  DetectSettings,
  ExportFormat,
  ExportSettings,
  Method,
  Preset,
  RestoreSettings,
  SolverSettings,
} from '../../common/settings';
import { commonestStills, stillKindOf, type StillKind } from '../../common/stills';
import { ThreadCount, type Growth } from '../../common/worker-api/jobs';
import {
  asksForCorrection,
  correctionOptions,
  correctionSettings,
  type CorrectionFlags,
} from './correction-options';
import type { ExportOrder } from './export-clip';
import { aspect, damageKinds, frameRange, frameRate, growth, numberIn, path, trim } from './parsers';

// Flags have no defaults of their own: what is left out comes from the project, or from common/settings.

export interface RunFlags {
  threads?: number;
  force?: boolean;
}
export type SearchFlags = Partial<DetectSettings> & { within?: string };
export type DamageFlags = SearchFlags & {
  mask?: string;
  scaleMask?: boolean;
  grow?: Growth;
  overlay?: string;
  auto?: boolean;
};
export type RepairFlags = Partial<Omit<RestoreSettings, 'solver' | 'corrections'>> &
  SolverSettings &
  CorrectionFlags;
export type ExportFlags = Partial<ExportSettings>;

const SCANS = { auto: undefined, progressive: 'progressive', tff: 'top-first', bff: 'bottom-first' } as const;

export interface SourceFlags {
  scan?: keyof typeof SCANS;
  fps?: Ratio;
  aspect?: Ratio;
  gaps?: Gaps;
}

const choice = (flags: string, help: string, { options }: { options: string[] }): Option =>
  new Option(flags, help).choices(options);

export const framesOption = (): Option =>
  new Option('--frames <A:B>', 'only the frames from A up to but not including B').argParser(frameRange);

export const jsonOption = (): Option => new Option('--json', 'print the result as one line of JSON');

export function runOptions(command: Command): void {
  command
    .option('--threads <count>', 'threads to work on (default: one a core)', numberIn(ThreadCount))
    .option('--force', 'replace an output that exists')
    .addOption(jsonOption());
}

export function sourceOptions(command: Command): void {
  command
    .optionsGroup('Reading the source (detected if left out):')
    .addOption(
      choice('--scan <kind>', 'whole frames, or which field is first', { options: Object.keys(SCANS) }),
    )
    .option('--fps <rate>', 'frames a second, such as 18 or 24000/1001', frameRate)
    .option('--aspect <W:H>', "the picture's shape, such as 4:3", aspect)
    .addOption(choice('--gaps <what>', 'what becomes of numbers that a folder lacks', Gaps));
}

export function interpretationOf(flags: SourceFlags, base: Interpretation = {}): Interpretation {
  const { scan, fps: rate = base.rate, aspect = base.aspect, gaps = base.gaps } = flags;
  return { scan: scan ? SCANS[scan] : base.scan, rate, aspect, gaps };
}

export function searchOptions(command: Command): void {
  const { sensitivity, largest } = DetectSettings.shape;
  command
    .optionsGroup('Finding damage:')
    .option('--find <kinds>', 'any of dust,scratch,pixels,dropout (default: all)', damageKinds)
    .option('--sensitivity <0..1>', 'higher finds fainter damage (default: 0.5)', numberIn(sensitivity))
    .option(
      '--largest <0..1>',
      "the largest speck, over the picture's height (default: 1)",
      numberIn(largest),
    )
    .option('--within <region>', 'search only where this mask is white', path);
}

export function damageOptions(command: Command): void {
  command
    .option('--mask <path>', 'a video, a folder of images or one image; white is damage', path)
    .option('--scale-mask', "scale a mask of another size but the clip's shape")
    .option('--grow <auto|pixels>', "extend the mask, to the damage's true edge or by so much", growth)
    .option(
      '--overlay <path>',
      'a mask in which a logo, stamp or caption stands: find it and take it off',
      path,
    )
    .option('--auto', 'find the damage');
  searchOptions(command);
}

export function repairOptions(command: Command): void {
  const solver = SolverSettings.shape;
  correctionOptions(command);
  command
    .optionsGroup('Repair:')
    .addOption(choice('--method <name>', 'how to repair (default: auto)', Method))
    .addOption(choice('--preset <name>', 'time against quality (default: balanced)', Preset))
    .option('--grain <0..1>', 'grain to add to repairs (default: 1)', numberIn(RestoreSettings.shape.grain))
    .addOption(choice('--backend <name>', 'what the solver runs on (default: auto)', Backend))
    .optionsGroup('Solver (chosen for you if left out):')
    .option('--rank <r>', 'slices of the transformed tensor', numberIn(solver.rank))
    .option('--alpha <α>', 'weight of the fit to the transform', numberIn(solver.alpha))
    .option('--beta <β>', 'weight of the fit to the low-rank slices', numberIn(solver.beta))
    .option('--rho <ρ>', 'weight of the proximal terms', numberIn(solver.rho))
    .addOption(choice('--activation <name>', 'the nonlinearity', Activation))
    .option('--iterations <count>', 'the most iterations', numberIn(solver.iterations))
    .option('--tolerance <ε>', 'stop below this change; 0 runs every iteration', numberIn(solver.tolerance));
}

export function exportOptions(command: Command): void {
  command
    .optionsGroup('Export:')
    .addOption(choice('--format <name>', 'what to write', ExportFormat))
    .option('--crf <0..51>', 'quality of H.264 and HEVC; lower is better', numberIn(ExportSettings.shape.crf))
    .option('--trim <T,R,B,L>', 'pixels to cut from each edge, for --format share', trim)
    .option('--keep-names', "keep an image sequence's names and numbers");
}

export function restoreSettings(flags: RepairFlags, base?: RestoreSettings): RestoreSettings {
  const corrections = correctionSettings(flags, base?.corrections);
  return RestoreSettings.parse({ ...base, ...flags, solver: { ...base?.solver, ...flags }, corrections });
}

/** The search that `--auto` asks for, if it does. */
export function searchSettings(flags: DamageFlags, base?: DetectSettings): DetectSettings | undefined {
  return flags.auto ? DetectSettings.parse({ ...base, ...flags }) : undefined;
}

/** The masks that the flags name, as an order gives them. */
export function maskFiles({
  mask,
  overlay,
  within,
  scaleMask,
  grow,
}: DamageFlags): Pick<ExportOrder, 'maskFile' | 'overlayFile' | 'withinFile' | 'scaleMask' | 'grow'> {
  return {
    maskFile: mask && resolve(mask),
    overlayFile: overlay && resolve(overlay),
    withinFile: within && resolve(within),
    scaleMask,
    grow,
  };
}

/** Refuses flags that would leave nothing to repair, or that would have no effect. */
export function checkDamageFlags(
  command: Command,
  flags: DamageFlags & CorrectionFlags,
  { hasMasks = false } = {},
): void {
  if (!hasMasks && !flags.mask && !flags.overlay && !flags.auto && !asksForCorrection(flags))
    command.error('say where the damage is, with --mask or --auto');
  if (flags.scaleMask && !flags.mask && !flags.overlay && !flags.within)
    command.error('--scale-mask needs --mask');
  if (flags.grow !== undefined && !flags.mask && !(hasMasks && flags.grow === 'auto'))
    command.error('--grow needs --mask');
  if (!hasMasks && flags.edges && !('stabilise' in flags)) command.error('--edges needs --stabilise');
  const idle = !flags.auto && [...Object.keys(DetectSettings.shape), 'within'].find((name) => name in flags);
  if (idle) command.error(`--${idle} needs --auto`);
}

const FORMATS: Record<string, ExportFormat | undefined> = {
  '.mp4': 'h264',
  '.m4v': 'h264',
  '.mkv': 'ffv1',
  '.mov': 'prores',
};

function stillsIn(source: string): StillKind | undefined {
  try {
    return stillKindOf(commonestStills(readdirSync(source))[0] ?? '');
  } catch {
    return stillKindOf(source);
  }
}

/** A folder gets PNG, unless that would change the names that are to be kept, or could not hold the samples. */
function folderFormat(source: string | undefined, { keepNames }: ExportFlags): ExportFormat {
  const kind = source === undefined ? undefined : stillsIn(source);
  return kind === 'exr' || (keepNames && (kind === 'tiff' || kind === 'dpx')) ? kind : 'png';
}

/** The output's name picks the format, unless a flag does. */
export function exportSettings(output: string, flags: ExportFlags, source?: string): ExportSettings {
  if (flags.format) return ExportSettings.parse(flags);
  const extension = /[/\\]$/.test(output) ? '' : extname(output).toLowerCase();
  const picture = ExportFormat.safeParse(stillKindOf(extension)).data;
  const format = extension ? (picture ?? FORMATS[extension]) : folderFormat(source, flags);
  if (format) return ExportSettings.parse({ ...flags, format, onePicture: picture && true });
  throw new Failure(
    'bad-input',
    `Lacuna does not write ${extension} files. Name the output .mp4, .mkv or .mov, or a folder for images.`,
  );
}

/** What `restore` and `batch` both take. */
export type JobFlags = RunFlags & SourceFlags & DamageFlags & RepairFlags & ExportFlags;
