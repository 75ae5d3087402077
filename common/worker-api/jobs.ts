import { z } from 'zod';
import { Cuts, FrameIndex, FrameRange } from '../frames';
import type { Box } from '../geometry';
import { SourceRef } from '../interpretation';
import type { ReferencePicture } from '../masks/directions';
import { Mask, type Keyframe } from '../masks/mask';
import { PackedFindings } from '../masks/pages';
import type { IllustratedRecord } from '../record';
import type { Check, Evaluation, Progress, SolverReport } from '../reports';
import { takes } from '../rpc/contract';
import { DetectSettings, ExportSettings, RestoreSettings } from '../settings';

export const ThreadCount = z.int().min(1).max(256);
export const Growth = z.union([z.literal('auto'), z.int().min(0).max(64)]);
export type Growth = z.infer<typeof Growth>;

/** Without a range, work covers the whole clip. A range may run past the clip's end. */
const Work = z.object({
  source: SourceRef,
  range: FrameRange.optional(),
  threads: ThreadCount.optional(),
  cuts: Cuts,
});
const Masked = Work.extend({
  masks: z.array(Mask).default([]),
  /** A mask file, outside which `detect` finds nothing. */
  withinFile: z.string().optional(),
});
/** The damage is the union of the masks, a mask file and what a search finds on the way, less what is protected. */
const Restoring = Masked.extend({
  findings: PackedFindings.optional(),
  maskFile: z.string().optional(),
  scaleMask: z.boolean().optional(),
  /** Extends the mask file by so many pixels, or all the given damage to its true edge. */
  grow: Growth.optional(),
  /** A mask file, in which overlays stand. */
  overlayFile: z.string().optional(),
  detect: DetectSettings.optional(),
  settings: RestoreSettings,
  cacheFolder: z.string().optional(),
});
const Output = z.object({ path: z.string(), overwrite: z.boolean() });

export interface RestoreSummary {
  frames: number;
  repairedFrames: number;
  /** Frames whose repair came from the cache. */
  reusedFrames: number;
  report?: SolverReport;
}

/** What the user should know of a source, a mask or an output, one sentence each. */
export interface Warned {
  warnings?: string[];
}

export interface ExportSummary extends RestoreSummary {
  /** Not the path that was asked for, if that could not be had at the end. */
  output: string;
  /** Those that were known at the start, and then the rest. */
  warnings: string[];
  /** If the order asked for a `record`. */
  illustrated?: IllustratedRecord;
}

export interface ExportProgress extends Progress, Warned {
  /** In the first update, before any work is done: what `exportLosses` gives. */
  losses?: string[];
}

/** The process that does long work, one job at a time. */
export const jobApi = {
  /** Fills the cache and writes nothing else. */
  restore: takes(Restoring).gives<RestoreSummary, Progress>(),
  /** What of the source this format cannot keep, one sentence each. */
  exportLosses: takes(z.object({ source: SourceRef, export: ExportSettings })).gives<string[]>(),
  export: takes(
    Restoring.extend({ output: Output, export: ExportSettings, record: z.boolean().optional() }),
  ).gives<ExportSummary, ExportProgress>(),
  /** New findings, leaving out what `masks` protects or has rejected. */
  find: takes(Masked.extend({ settings: DetectSettings })).gives<Mask[], Progress>(),
  /** Writes masks, with what a search finds if `detect` is given, as a PNG, a folder of PNGs or a video. */
  writeMasks: takes(
    Masked.extend({ findings: PackedFindings.optional(), detect: DetectSettings.optional(), output: Output }),
  ).gives<{ frames: number; pixels: number; output?: string } & Warned, Progress>(),
  readMasks: takes(Work.extend({ maskFile: z.string(), scaleMask: z.boolean().optional() })).gives<
    Mask[],
    Progress & Warned
  >(),
  /** The part of a retouched picture of `frame` that `mask` needs. */
  readReference: takes(
    z.object({ source: SourceRef, mask: Mask, frame: FrameIndex, file: z.string() }),
  ).gives<ReferencePicture>(),
  /** Loose boxes round the logos and stamps that stand in the clip. */
  proposeOverlays: takes(z.object({ source: SourceRef })).gives<{ box: Box; confidence: number }[]>(),
  /** The first frame of each shot but the first. */
  cuts: takes(Work).gives<number[], Progress>(),
  /** Writes the proxy's segments of a range that starts at one, in files named after `stem`. */
  proxy: takes(z.object({ source: SourceRef, range: FrameRange, stem: z.string() })).gives(),
  /** Follows the picture under `mask`, from where it lies in `frame`, both ways through the range. */
  track: takes(Work.extend({ mask: Mask, frame: FrameIndex })).gives<Keyframe[], Progress>(),
  /** Renders the built-in sample to `path` and gives its masks. */
  sample: takes(z.object({ path: z.string() })).gives<Mask[], Progress>(),
  evaluate: takes(z.object({ result: z.string(), truth: z.string(), maskFile: z.string().optional() })).gives<
    Evaluation,
    Progress
  >(),
  doctor: takes(z.object({})).gives<Check[]>(),
};
export type JobApi = typeof jobApi;
