import { basename } from 'node:path';
import type { Job } from '../../common/api/state';
import { correctionsIn } from '../../common/corrections';
import { Failure, reportOf } from '../../common/failure';
import { hasEffect } from '../../common/masks/rasterise';
import type { IllustratedRecord } from '../../common/record';
import type { Progress } from '../../common/reports';
import type { CallOptions } from '../../common/rpc/contract';
import { untilCancelled } from '../../common/rpc/server';
import { isSameFile } from '../files';
import type { JobResult } from '../jobs/queue';
import type { Workers } from '../jobs/workers';
import { ALL_FRAMES } from '../projects/mask-table';
import type { ProjectFile } from '../projects/project-file';
import { repairOrder } from '../projects/repair-order';
import { writeReportBeside } from '../report';
import { logError } from './log';
import type { OpenProject } from './open-project';
import { runSearch } from './search';

/** A worker guards the source that it reads; only the project knows its other sources, and itself. */
export function refuseOwnFiles(file: ProjectFile, output: string): void {
  if ([file, ...file.clips.all()].some(({ path }) => isSameFile(path, output))) {
    throw new Failure('forbidden', `“${basename(output)}” is part of the project, and is never overwritten.`);
  }
}

/** The export is whole by now, so a report that cannot be written does not fail it. */
function noteOfReport(illustrated: IllustratedRecord): string {
  try {
    return `Its report is “${basename(writeReportBeside(illustrated))}”.`;
  } catch (error) {
    return reportOf(error).message;
  }
}

async function repair(
  { file, cache }: OpenProject,
  workers: Workers,
  { clipId, range, output }: Job,
  queued: Required<CallOptions<Progress>>,
): Promise<JobResult> {
  const onUpdate = (progress: Progress): void => {
    cache.grew();
    queued.onUpdate(progress);
  };
  const options = { signal: queued.signal, onUpdate };
  const work = {
    ...repairOrder(file, file.clips.get(clipId), range ?? undefined),
    range: range ?? undefined,
  };
  // Corrections and translucent logos change frames that count as no repair.
  const changesMore =
    correctionsIn(work.settings.corrections, range ?? ALL_FRAMES).length > 0 ||
    work.masks.some((mask) => mask.role === 'overlay' && hasEffect(mask));
  const countOf = (repaired: number): number | undefined =>
    repaired === 0 && changesMore ? undefined : repaired;
  if (!output) {
    const { report, repairedFrames } = await workers.job.call('restore', work, options);
    return { report, count: countOf(repairedFrames) };
  }
  refuseOwnFiles(file, output.path);
  const done = await workers.job.call(
    'export',
    { ...work, output, export: output.settings, record: output.withReport },
    options,
  );
  const { report, repairedFrames, illustrated } = done;
  const warnings = illustrated ? [...done.warnings, noteOfReport(illustrated)] : done.warnings;
  // Consent to replace one file is none to replace another.
  const written = done.output === output.path ? output : { ...output, path: done.output, overwrite: false };
  return { report, count: countOf(repairedFrames), warnings, output: written };
}

/** Runs a job of the project's queue, with the masks and settings that its clip has now. */
export async function runJob(
  project: OpenProject,
  workers: Workers,
  job: Job,
  { signal: queued, onUpdate }: Required<CallOptions<Progress>>,
): Promise<JobResult> {
  const { clipId, kind, search } = job;
  try {
    return await project.withClip(clipId, queued, async (clip, signal) => {
      const options = { signal, onUpdate };
      if (search) return { count: await runSearch(project, workers, clip, { ...job, search }, options) };
      // Patches are filed under the cuts, so a whole clip's are not made ahead of its scan.
      const cuts = job.output || job.range ? undefined : project.cutScanner.scanned(clipId);
      await Promise.race([Promise.all([project.masksMade(clipId), cuts]), untilCancelled(signal)]);
      signal.throwIfAborted();
      return repair(project, workers, job, options);
    });
  } catch (error) {
    logError(`A job (${kind})`, error);
    throw error;
  }
}
