import { Corrections } from '../../../common/corrections';
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../../../common/failure';
import { sourceOf } from '../../../common/interpretation';
import { marksDamage } from '../../../common/masks/rasterise';
import type { RestoreSettings } from '../../../common/settings';
import { DetectSettings } from '../../../common/settings';
import { kindsFor } from '../../../common/survey';
import { matchingFindings, tallyFindings } from '../../projects/finding-queries';
import type { ChosenFiles } from '../chosen-files';
import { fittedTo, onTop } from '../mask-edits';
import type { Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';

/** Shots belong to their clip, so the target keeps its own. */
function forOtherClip(settings: RestoreSettings, target: RestoreSettings): RestoreSettings {
  if (!settings.corrections && !target.corrections) return settings;
  const corrections = Corrections.parse({ ...settings.corrections, shots: target.corrections?.shots });
  return { ...settings, corrections };
}

export function clipHandlers(workspace: Workspace, chosen: ChosenFiles): HandlersOf<'clips'> {
  const { viewer } = workspace.workers;
  return {
    'clips.add': ({ file }, { signal }) => workspace.addClip(chosen.toRead(file), signal),

    'clips.remove'({ clipId }) {
      const { project } = workspace;
      project.file.clips.get(clipId);
      project.edit('Remove clip', [{ clipId, clip: { removed: true } }]);
    },

    async 'clips.relink'({ clipId, file }, { signal }) {
      const { project } = workspace;
      const source = chosen.toRead(file);
      const moved = sourceOf({ ...project.file.clips.get(clipId), path: source });
      project.sources.relink(clipId, source, await viewer.call('probe', { source: moved }, { signal }));
    },

    'clips.interpret'({ clipId, interpretation }, { signal }) {
      const { project } = workspace;
      return project.withClip(clipId, signal, async (clip, signal) => {
        const info = await viewer.call(
          'probe',
          { source: sourceOf({ ...clip, interpretation }) },
          { signal },
        );
        if (info.frameCount !== clip.info.frameCount && interpretation.gaps !== clip.interpretation.gaps) {
          throw new Failure(
            'bad-input',
            `That would give “${clip.name}” other frame numbers than its masks have.`,
          );
        }
        project.update(clipId, { interpretation, info });
      });
    },

    'clips.update'({ clipId, playhead, ...change }) {
      const { project } = workspace;
      const { frameCount } = project.file.clips.get(clipId).info;
      if (playhead !== undefined) project.playheads.set(clipId, Math.min(playhead, frameCount - 1));
      if (Object.values(change).every((value) => value === undefined)) return;
      project.update(clipId, change);
    },

    'clips.edit'({ clipId, label, cuts, markers }) {
      const { project } = workspace;
      const clip = project.file.clips.get(clipId);
      if (cuts && !clip.cuts) throw new Failure('bad-input', 'Lacuna is still looking for the cuts.');
      const isFrame = (frame: number): boolean => frame < clip.info.frameCount;
      const change = {
        cuts: cuts && [...new Set(cuts)].filter((cut) => cut > 0 && isFrame(cut)).sort((a, b) => a - b),
        markers: markers?.filter(({ frame }) => isFrame(frame)).sort((a, b) => a.frame - b.frame),
      };
      project.edit(label, [{ clipId, clip: change }]);
    },

    'clips.applyTo'({ clipId, targets, masks, ranges, settings }) {
      const { project } = workspace;
      const { file } = project;
      const source = file.clips.get(clipId);
      const found = (['pixels', 'overlay'] as const).flatMap((kind) =>
        [...matchingFindings(file.masks, clipId, { kind })].flat(),
      );
      const own = file.masks.drawn(clipId).concat(found);
      const edits = targets
        .filter((id) => id !== clipId)
        .map((id) => {
          const target = file.clips.get(id);
          const copies = masks ? fittedTo(target, source, own, ranges) : [];
          return {
            clipId: id,
            masks: { put: onTop(file.masks.drawn(id), copies), remove: [] },
            clip: settings
              ? { settings: forOtherClip(source.settings, target.settings), detect: source.detect }
              : undefined,
          };
        });
      if (edits.length > 0) project.edit('Apply to other clips', edits);
    },

    'clips.survey'({ clipId }, { signal }) {
      const { project, workers } = workspace;
      return project.withClip(clipId, signal, async (clip, signal) => {
        if (clip.survey) return clip.survey;
        const survey = await workers.job.call('survey', { source: sourceOf(clip) }, { signal });
        const { detect } = project.file.clips.get(clipId);
        const untouched = isDeepStrictEqual(detect, DetectSettings.parse({}));
        project.update(clipId, {
          survey,
          ...(untouched && { detect: { ...detect, find: kindsFor(survey.medium) } }),
        });
        return survey;
      });
    },

    'clips.contents'({ clipId }) {
      const { masks, clips } = workspace.project.file;
      const { unreviewed, accepted, proposed } = tallyFindings(
        masks,
        clipId,
        clips.get(clipId).info.frameCount,
      );
      const waiting = Object.values(proposed).reduce((sum, count) => sum + count, 0);
      return {
        drawn: masks.drawn(clipId).filter(marksDamage).length,
        found: unreviewed + accepted - waiting,
        unreviewed,
      };
    },

    'clips.sound': ({ clipId, ...span }, { signal }) =>
      workspace.project.withClip(clipId, signal, (clip, signal) =>
        viewer.call('sound', { source: sourceOf(clip), ...span }, { signal }),
      ),

    'clips.timestamps': ({ clipId }, { signal }) =>
      workspace.project.withClip(clipId, signal, (clip, signal) =>
        viewer.call('timestamps', { source: sourceOf(clip) }, { signal }),
      ),
  };
}
