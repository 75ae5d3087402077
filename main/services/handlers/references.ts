import type { Mask } from '../../../common/masks/mask';
import { freePath } from '../../files';
import { stemOf } from '../../jobs/output-names';
import { repairOrder } from '../../projects/repair-order';
import type { ChosenFiles } from '../chosen-files';
import { refuseOwnFiles } from '../run-job';
import type { Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';

type Calls = 'masks.exportFrame' | 'masks.useReference';

/** A frame goes out to be retouched, and comes back as the source of a mask. */
export function referenceHandlers(
  workspace: Workspace,
  chosen: ChosenFiles,
): Pick<HandlersOf<'masks'>, Calls> {
  const { job } = workspace.workers;
  return {
    'masks.exportFrame'({ clipId, frame, file }, { signal, update: onUpdate }) {
      const { project } = workspace;
      return project.withClip(clipId, signal, async (clip, signal) => {
        const output = chosen.toWrite(file, (folder) =>
          freePath(folder, `${stemOf(clip.path)}-frame-${frame}`, '.png'),
        );
        refuseOwnFiles(project.file, output.path);
        const range = { from: frame, to: frame + 1 };
        const order = repairOrder(project.file, clip, range);
        // Corrections come after the repair, so a frame that goes back into it must not have them.
        const settings = { ...order.settings, corrections: undefined };
        await job.call(
          'export',
          { ...order, settings, range, output, export: { format: 'png', onePicture: true } },
          { signal, onUpdate },
        );
      });
    },

    'masks.useReference'({ clipId, maskId, frame, file }, { signal }) {
      const { project } = workspace;
      const mask = (): Mask => project.file.masks.require(clipId, maskId);
      return project.makeMasks(clipId, signal, async (clip, signal) => {
        const { source } = repairOrder(project.file, clip, { from: frame, to: frame + 1 });
        const reference = await job.call(
          'readReference',
          { source, mask: mask(), frame, file: chosen.toRead(file) },
          { signal },
        );
        const put: Mask[] = [{ ...mask(), source: { kind: 'reference', ...reference } }];
        project.edit('Use a reference frame', [{ clipId, masks: { put, remove: [] } }]);
      });
    },
  };
}
