import { randomUUID } from 'node:crypto';
import type { HistoryStep } from '../../../common/api';
import { sourceOf } from '../../../common/interpretation';
import type { MaskNews } from '../../../common/api/state';
import { isBeingSearched } from '../../../common/api/work-in-hand';
import { Failure } from '../../../common/failure';
import { contains } from '../../../common/frames';
import type { Mask, MaskChange } from '../../../common/masks/mask';
import { MaskIndex } from '../../../common/masks/mask-index';
import { untilCancelled } from '../../../common/rpc/server';
import { freePath } from '../../files';
import { stemOf } from '../../jobs/output-names';
import type { Direction } from '../../projects/history-table';
import { footageOf } from '../../projects/repair-order';
import type { ChosenFiles } from '../chosen-files';
import { onTop, tracked } from '../mask-edits';
import type { OpenProject } from '../open-project';
import { refuseOwnFiles } from '../run-job';
import { SEARCH_LABEL, searchRange } from '../search';
import type { Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';
import { referenceHandlers } from './references';

function editMasks(project: OpenProject, clipId: string, label: string, masks: MaskChange): void {
  if (masks.put.length + masks.remove.length > 0) project.edit(label, [{ clipId, masks }]);
}

function travel(project: OpenProject, direction: Direction): HistoryStep | null {
  const effects = project.travel(direction);
  if (effects.length === 0) return null;
  const { clipId } = effects[0];
  const touched = effects.flatMap((effect) => (effect.clipId === clipId ? effect.touched : []));
  const playhead = project.state.clips.find(({ id }) => id === clipId)?.playhead ?? 0;
  // A change that shows in the current frame is no reason to leave it.
  const inSight = touched.some((frames) => contains(frames, playhead));
  return { clipId, frame: inSight ? playhead : (touched[0]?.from ?? null) };
}

async function listen(
  project: OpenProject,
  clipId: string,
  signal: AbortSignal,
  hear: (news: MaskNews) => void,
): Promise<void> {
  const listener = (changed: string, news: MaskNews): void => {
    if (changed === clipId) hear(news);
  };
  project.on('masks', listener);
  await untilCancelled(signal);
  project.off('masks', listener);
}

export function maskHandlers(workspace: Workspace, chosen: ChosenFiles): HandlersOf<'masks' | 'history'> {
  const { job } = workspace.workers;
  return {
    ...referenceHandlers(workspace, chosen),

    'masks.watch'({ clipId }, { signal, update }) {
      const { project } = workspace;
      const { masks, clips } = project.file;
      clips.get(clipId);
      const sent = new MaskIndex();
      const send = (change: MaskChange): void => {
        sent.apply(change);
        update(change);
      };
      send({ put: masks.all(clipId), remove: [] });
      return listen(project, clipId, signal, ({ touched }) => {
        const now = new MaskIndex(touched.flatMap((range) => masks.within(clipId, range)));
        const gone = touched.flatMap((range) => sent.within(range)).filter(({ id }) => !now.get(id));
        send({
          put: now.all().filter((mask) => sent.get(mask.id) !== mask),
          remove: [...new Set(gone.map(({ id }) => id))],
        });
      });
    },

    'masks.follow'({ clipId }, { signal, update }) {
      const { project } = workspace;
      const touched = [{ from: 0, to: project.file.clips.get(clipId).info.frameCount }];
      update({ drawn: { put: project.file.masks.drawn(clipId), remove: [] }, touched });
      return listen(project, clipId, signal, update);
    },

    'masks.edit'({ clipId, label, change }) {
      const { project } = workspace;
      const { frameCount } = project.file.clips.get(clipId).info;
      if (change.put.some(({ frames }) => frames.from >= frameCount)) {
        throw new Failure('bad-mask', `A mask starts after the last of the clip's ${frameCount} frames.`);
      }
      editMasks(project, clipId, label, change);
    },

    'masks.import'({ clipId, file, scale }, { signal, update: onUpdate }) {
      const { project } = workspace;
      const maskFile = chosen.toRead(file);
      return project.makeMasks(clipId, signal, async (clip, signal) => {
        const read = await job.call(
          'readMasks',
          { source: sourceOf(clip), maskFile, scaleMask: scale },
          { signal, onUpdate },
        );
        const put = onTop(project.file.masks.drawn(clipId), read).map((mask) => ({
          ...mask,
          id: randomUUID(),
        }));
        editMasks(project, clipId, 'Import masks', { put, remove: [] });
        return put.length;
      });
    },

    'masks.export'({ clipId, range, file }, { signal, update: onUpdate }) {
      const { project } = workspace;
      return project.withClip(clipId, signal, async (clip, signal) => {
        if (isBeingSearched(project.queue.state.jobs, clipId))
          throw new Failure('bad-input', 'The clip is still being searched. Let that finish, or stop it.');
        const output = chosen.toWrite(file, (folder) => freePath(folder, `${stemOf(clip.path)}-masks`, ''));
        refuseOwnFiles(project.file, output.path);
        const masks = project.file.masks.packed(clipId, range);
        await job.call(
          'writeMasks',
          { source: sourceOf(clip), range, ...masks, output },
          { signal, onUpdate },
        );
      });
    },

    'masks.find'({ clipId, range }, { signal, update: onUpdate }) {
      const { project } = workspace;
      return project.makeMasks(clipId, signal, async (clip, signal) => {
        const order = { range, settings: clip.detect };
        const { change, count } = await searchRange(project, workspace.workers, clip, order, {
          signal,
          onUpdate,
        });
        if (change.put.length + change.remove.length > 0)
          project.edit(SEARCH_LABEL, [{ clipId }], { parts: [{ clipId, masks: change }] });
        return count;
      });
    },

    'masks.track'({ clipId, range, maskId, frame }, { signal, update: onUpdate }) {
      const { project } = workspace;
      const mask = (): Mask =>
        project.file.masks.require(clipId, maskId, 'The mask to follow has been deleted.');
      return project.makeMasks(clipId, signal, async (clip, signal) => {
        const keyframes = await job.call(
          'track',
          { ...footageOf(clip), range, mask: mask(), frame },
          { signal, onUpdate },
        );
        editMasks(project, clipId, 'Track mask', { put: [tracked(mask(), range, keyframes)], remove: [] });
      });
    },

    'history.undo': () => travel(workspace.project, 'undo'),
    'history.redo': () => travel(workspace.project, 'redo'),
  };
}
