import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import type { NativeDialogs } from '..';
import { isPlayable } from '../../../common/api/files';
import { isUnfinished } from '../../../common/api/work-in-hand';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { sourceOf } from '../../../common/interpretation';
import { freeOutputPath } from '../../jobs/output-names';
import type { StoredClip } from '../../projects/clip-table';
import { projectsFolder } from '../../user-folders';
import type { ChosenFiles } from '../chosen-files';
import { readPreferences, updatePreferences } from '../preferences';
import { refuseOwnFiles } from '../run-job';
import { queueSearch, retrySearch } from '../search';
import type { Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';

function within({ name, info }: StoredClip, range?: FrameRange): FrameRange | null {
  if (!range || range.to <= info.frameCount) return range ?? null;
  throw new Failure(
    'bad-input',
    `“${name}” has ${info.frameCount} frames, but the range ends at ${range.to}.`,
  );
}

export function queueHandlers(
  workspace: Workspace,
  chosen: ChosenFiles,
  dialogs: () => NativeDialogs,
): HandlersOf<'queue' | 'cache'> {
  return {
    'queue.find'({ clipId, range }) {
      const clip = workspace.project.sources.require(clipId);
      return queueSearch(workspace.project, clip, within(clip, range));
    },

    'queue.restore'({ clipId, range }) {
      const { queue, sources } = workspace.project;
      return queue.add({
        clipId,
        kind: 'restore',
        range: within(sources.require(clipId), range),
        output: null,
      });
    },

    'queue.exportLosses': ({ clipId, settings }, { signal }) =>
      workspace.project.withClip(clipId, signal, (clip, signal) =>
        workspace.workers.viewer.call(
          'exportLosses',
          { source: sourceOf(clip), export: settings },
          { signal },
        ),
      ),

    'queue.export'({ clipId, range, settings, withReport, file }) {
      const { project } = workspace;
      const clip = project.sources.require(clipId);
      const taken = project.queue.state.jobs.flatMap(({ output }) => output?.path ?? []);
      const nameIn = (folder: string): string => freeOutputPath(folder, clip.path, settings.format, taken);
      if (!file) mkdirSync(projectsFolder(), { recursive: true });
      const target = file
        ? chosen.toWrite(file, nameIn)
        : { path: nameIn(projectsFolder()), overwrite: false };
      refuseOwnFiles(project.file, target.path);
      return project.queue.add({
        clipId,
        kind: 'export',
        range: within(clip, range),
        output: { ...target, settings, withReport },
      });
    },

    'queue.move': ({ jobId, position }) => workspace.project.queue.move(jobId, position),
    'queue.pause': ({ paused }) => workspace.project.queue.pause(paused),
    'queue.cancel': ({ jobId }) => workspace.project.queue.cancel(jobId),
    'queue.retry'({ jobId }) {
      const { project } = workspace;
      const job = project.queue.find(jobId);
      if (job.search && !isUnfinished(job)) retrySearch(project, { ...job, search: job.search });
      else project.queue.retry(jobId);
    },
    'queue.remove': ({ jobId }) => workspace.project.queue.remove(jobId),

    'queue.reveal'({ jobId, how }) {
      const { output, status } = workspace.project.queue.find(jobId);
      if (!output || status !== 'done' || !existsSync(output.path))
        throw new Failure('file-missing', 'That export has been moved or deleted.');
      // A project may come from a stranger, and the system would also run a program.
      if (how === 'play' && !isPlayable(realpathSync(output.path)))
        throw new Failure('forbidden', 'Only a video file can be played.');
      return dialogs().reveal(output.path, how);
    },

    'cache.usage': async () => ({
      bytes: (await workspace.current?.cache.bytes()) ?? 0,
      cap: readPreferences().cacheCap,
    }),
    async 'cache.setCap'({ cap }) {
      updatePreferences({ cacheCap: cap });
      await workspace.current?.cache.trim();
    },
    'cache.clear': () => workspace.current?.cache.clear(),
  };
}
