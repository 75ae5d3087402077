import { z } from 'zod';
import { Corrections } from './corrections';
import { MAX_SIDE } from './limits';

export const Method = z.enum(['auto', 'guess', 'paper', 'nttnn', 'tnn']);
export type Method = z.infer<typeof Method>;

export const Preset = z.enum(['fast', 'balanced', 'best']);
export type Preset = z.infer<typeof Preset>;

export const Activation = z.enum(['tanh', 'sigmoid', 'relu', 'elu', 'swish']);
export type Activation = z.infer<typeof Activation>;

export const Backend = z.enum(['auto', 'simd', 'gpu']);
export type Backend = z.infer<typeof Backend>;

/** The paper's parameters. The method chooses any that are left out. */
export const SolverSettings = z.object({
  rank: z.int().min(1).max(256).optional(),
  alpha: z.number().positive().max(1e6).optional(),
  beta: z.number().positive().max(1e6).optional(),
  rho: z.number().positive().max(1e6).optional(),
  activation: Activation.optional(),
  iterations: z.int().min(1).max(10_000).optional(),
  tolerance: z.number().nonnegative().optional(),
});
export type SolverSettings = z.infer<typeof SolverSettings>;

export const RestoreSettings = z.object({
  method: Method.default('auto'),
  preset: Preset.default('balanced'),
  /** 1 matches the grain around a patch; 0 adds none. */
  grain: z.number().min(0).max(1).default(1),
  backend: Backend.default('auto'),
  solver: SolverSettings.default({}),
  corrections: Corrections.optional(),
});
export type RestoreSettings = z.infer<typeof RestoreSettings>;

export const DamageKind = z.enum(['dust', 'scratch', 'pixels', 'dropout']);
export type DamageKind = z.infer<typeof DamageKind>;

export const DetectSettings = z.object({
  find: z.array(DamageKind).min(1).default(DamageKind.options),
  sensitivity: z.number().min(0).max(1).default(0.5),
  /** The longest side of the largest speck, as a share of the picture's height. */
  largest: z.number().positive().max(1).default(1),
});
export type DetectSettings = z.infer<typeof DetectSettings>;

/** The least confidence that a sensitivity admits: log-odds from 4 at the lowest to −4 at the highest. */
export const thresholdOf = (sensitivity: number): number => 1 / (1 + Math.exp(4 * (2 * sensitivity - 1)));

export const ExportFormat = z.enum([
  'share',
  'h264',
  'hevc',
  'prores',
  'ffv1',
  'png',
  'tiff',
  'dpx',
  'exr',
  'comparison',
]);
export type ExportFormat = z.infer<typeof ExportFormat>;

const Edge = z.int().min(0).max(MAX_SIDE);

/** Stored pixels to cut from each edge. */
export const Trim = z.object({ top: Edge, right: Edge, bottom: Edge, left: Edge });
export type Trim = z.infer<typeof Trim>;

export const ExportSettings = z.object({
  format: ExportFormat.default('h264'),
  /** The constant rate factor of H.264 and HEVC. The format chooses it if it is left out. */
  crf: z.int().min(0).max(51).optional(),
  /** For `share` alone. */
  trim: Trim.optional(),
  /** An image sequence keeps its files' names and numbers. */
  keepNames: z.boolean().optional(),
  /** The output is a picture, and never a folder of them. */
  onePicture: z.boolean().optional(),
});
export type ExportSettings = z.infer<typeof ExportSettings>;
