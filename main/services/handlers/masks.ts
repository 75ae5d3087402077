import { randomUUID } from 'node:crypto';
import type { HistoryStep } from '../../../common/api';
import { Failure } from '../../../common/failure';
import type { Mask, MaskChange } from '../../../common/masks/mask';
import { untilCancelled } from '../../../common/rpc/server';
import { freePath } from '../../files';
import { stemOf } from '../../jobs/output-names';
import type { Direction } from '../../projects/history-table';
import type { ChosenFiles } from '../chosen-files';
import { isReplacedBySearch, onTop, tracked, withFindings } from '../mask-edits';
import type { OpenProject } from '../open-project';
import { refuseOwnFiles } from '../run-job';
import type { Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';

function editMasks(project: OpenProject, clipId: string, label: string, masks: MaskChange): void {
  if (masks.put.length + masks.remove.length > 0) project.edit(label, [{ clipId, masks }]);
}

function travel(project: OpenProject, direction: Direction): HistoryStep | null {
  const edits = project.travel(direction);
  if (edits.length === 0) return null;
  const { clipId } = edits[0];
  const masks = edits.flatMap((edit) => (edit.clipId === clipId && edit.masks?.put) || []);
  const playhead = project.state.clips.find(({ id }) => id === clipId)?.playhead ?? 0;
  // A change that shows in the current frame is no reason to leave it.
  const inSight = masks.some(({ frames }) => frames.from <= playhead && playhead < frames.to);
  return { clipId, frame: inSight ? playhead : (masks[0]?.frames.from ?? null) };
}

export function maskHandlers(workspace: Workspace, chosen: ChosenFiles): HandlersOf<'masks' | 'history'> {
  const { job } = workspace.workers;
  return {
    async 'masks.watch'({ clipId }, { signal, update }) {
      const { project } = workspace;
      project.file.clips.get(clipId);
      update({ put: project.file.masks.all(clipId), remove: [] });
      const forward = (changed: string, change: MaskChange): void => {
        if (changed === clipId) update(change);
      };
      project.on('masks', forward);
      await untilCancelled(signal);
      project.off('masks', forward);
    },

    'masks.edit'({ clipId, label, change }) {
      const { project } = workspace;
      const { frameCount } = project.file.clips.get(clipId).info;
      if (change.put.some(({ frames }) => frames.from >= frameCount)) {
        throw new Failure('bad-mask', `A mask starts after the last of the clip's ${frameCount} frames.`);
      }
      editMasks(project, clipId, label, change);
    },

    'masks.import'({ clipId, file }, { signal, update: onUpdate }) {
      const { project } = workspace;
      const maskFile = chosen.toRead(file);
      return project.withClip(clipId, signal, async ({ path }, signal) => {
        const read = await job.call('readMasks', { source: path, maskFile }, { signal, onUpdate });
        const put = onTop(project.file.masks.all(clipId), read).map((mask) => ({
          ...mask,
          id: randomUUID(),
        }));
        editMasks(project, clipId, 'Import masks', { put, remove: [] });
        return put.length;
      });
    },

    'masks.export'({ clipId, range, file }, { signal, update: onUpdate }) {
      const { project } = workspace;
      return project.withClip(clipId, signal, async ({ path }, signal) => {
        const output = chosen.toWrite(file, (folder) => freePath(folder, `${stemOf(path)}-masks`, ''));
        refuseOwnFiles(project.file, output.path);
        const masks = project.file.masks.near(clipId, range);
        await job.call('writeMasks', { source: path, range, masks, output }, { signal, onUpdate });
      });
    },

    'masks.find'({ clipId, range }, { signal, update: onUpdate }) {
      const { project } = workspace;
      return project.withClip(clipId, signal, async ({ path, detect: settings }, signal) => {
        const masks = project.file.masks
          .near(clipId, range)
          .filter((mask) => !isReplacedBySearch(mask, range));
        const found = await job.call('find', { source: path, range, masks, settings }, { signal, onUpdate });
        editMasks(project, clipId, 'Find damage', withFindings(project.file.masks.all(clipId), found, range));
        return found.length;
      });
    },

    'masks.track'({ clipId, range, maskId, frame }, { signal, update: onUpdate }) {
      const { project } = workspace;
      const mask = (): Mask => {
        const found = project.file.masks.get(clipId, maskId);
        if (!found) throw new Failure('bad-mask', 'The mask to follow has been deleted.');
        return found;
      };
      return project.withClip(clipId, signal, async ({ path }, signal) => {
        const keyframes = await job.call(
          'track',
          { source: path, range, mask: mask(), frame },
          { signal, onUpdate },
        );
        editMasks(project, clipId, 'Track mask', { put: [tracked(mask(), range, keyframes)], remove: [] });
      });
    },

    'history.undo': () => travel(workspace.project, 'undo'),
    'history.redo': () => travel(workspace.project, 'redo'),
  };
}
