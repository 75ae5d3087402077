import { basename } from 'node:path';
import type { Job } from '../../common/api/state';
import { Failure } from '../../common/failure';
import type { Progress } from '../../common/reports';
import type { CallOptions } from '../../common/rpc/contract';
import type { RestoreSummary } from '../../common/worker-api/jobs';
import { isSameFile } from '../files';
import type { Workers } from '../jobs/workers';
import type { ProjectFile } from '../projects/project-file';
import { logError } from './log';
import type { OpenProject } from './open-project';

/** A worker guards the source that it reads; only the project knows its other sources, and itself. */
export function refuseOwnFiles(file: ProjectFile, output: string): void {
  if ([file, ...file.clips.all()].some(({ path }) => isSameFile(path, output))) {
    throw new Failure('forbidden', `“${basename(output)}” is part of the project, and is never overwritten.`);
  }
}

/** Runs a job of the project's queue, with the masks and settings that its clip has now. */
export async function runJob(
  project: OpenProject,
  workers: Workers,
  { clipId, kind, range, output }: Job,
  queued: Required<CallOptions<Progress>>,
): Promise<RestoreSummary> {
  const { file, cache } = project;
  const onUpdate = (progress: Progress): void => {
    cache.grew();
    queued.onUpdate(progress);
  };
  try {
    return await project.withClip(clipId, queued.signal, (clip, signal) => {
      const work = {
        source: clip.path,
        range: range ?? undefined,
        masks: range ? file.masks.near(clipId, range) : file.masks.all(clipId),
        settings: clip.settings,
        cacheFolder: file.cacheFolder,
      };
      if (!output) return workers.job.call('restore', work, { signal, onUpdate });
      refuseOwnFiles(file, output.path);
      return workers.job.call('export', { ...work, output, export: output.settings }, { signal, onUpdate });
    });
  } catch (error) {
    logError(`A job (${kind})`, error);
    throw error;
  }
}
