import { basename } from 'node:path';
import type { z } from 'zod';
import { pathOf } from '../../common/interpretation';
import type { ExportRecord } from '../../common/record';
import type { Progress } from '../../common/reports';
import type { ExportSummary, JobApi } from '../../common/worker-api/jobs';
import type { Context } from './context';
import { counted, duration } from './progress-line';
import type { Report } from './report';

export type ExportOrder = z.input<JobApi['export']['input']>;

export interface Exported extends Omit<ExportSummary, 'illustrated'> {
  /** What of the source the format could not keep. */
  losses: string[];
  seconds: number;
  /** The facts of the report, if there is one. */
  record?: ExportRecord;
}

/** Restores and exports one clip, saying first what its format cannot keep. */
export async function exportClip(
  { terminal, workers, signal }: Context,
  { report, ...order }: ExportOrder & { report?: Report },
  onProgress: (progress: Progress) => void = terminal.progress(basename(pathOf(order.source))),
): Promise<Exported> {
  const started = performance.now();
  const losses: string[] = [];
  const note = (text: string): void => terminal.note(`${basename(pathOf(order.source))}: ${text}`);
  let warned = 0;
  const { illustrated, ...summary } = await workers.job.call(
    'export',
    { ...order, record: !!report },
    {
      signal,
      onUpdate(update) {
        warned += update.warnings?.length ?? 0;
        losses.push(...(update.losses ?? []));
        [...(update.warnings ?? []), ...(update.losses ?? [])].forEach(note);
        onProgress(update);
      },
    },
  );
  summary.warnings.slice(warned).forEach(note);
  if (summary.report?.fallback) terminal.note(summary.report.fallback);
  const seconds = Math.round(performance.now() - started) / 1000;
  if (illustrated) report?.records.push(illustrated);
  return { ...summary, losses, seconds, record: illustrated?.record };
}

export function describeExport({ output, frames, repairedFrames, seconds }: Exported): string {
  return `Wrote ${output}: ${counted(frames, 'frame')}, ${repairedFrames} repaired, in ${duration(seconds)}.`;
}
