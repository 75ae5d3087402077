import { withReview, type Review } from '../../../common/masks/review';
import { listFindings, matchingFindings, tallyFindings } from '../../projects/finding-queries';
import type { Edit } from '../../projects/history-table';
import { cropOf } from '../crops';
import type { Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';

const LABELS: Record<Review, string> = {
  accepted: 'Accept findings',
  rejected: 'Reject findings',
  unreviewed: 'Reopen findings',
};

export function findingHandlers(workspace: Workspace): HandlersOf<'findings'> {
  return {
    'findings.within': ({ clipId, range }) =>
      workspace.project.file.masks.within(clipId, range).filter(({ finding }) => finding),

    'findings.tally'({ clipId }) {
      const { masks, clips } = workspace.project.file;
      return tallyFindings(masks, clipId, clips.get(clipId).info.frameCount);
    },

    'findings.list': ({ clipId, query, ...part }) =>
      listFindings(workspace.project.file.masks, clipId, query, part),

    'findings.review'({ clipId, query, review }) {
      const { project } = workspace;
      const { total } = listFindings(project.file.masks, clipId, query, { offset: 0, count: 0 });
      function* parts(): Generator<Edit> {
        for (const masks of matchingFindings(project.file.masks, clipId, query))
          yield { clipId, masks: { put: masks.map((mask) => withReview(mask, review)), remove: [] } };
      }
      if (total > 0) project.edit(LABELS[review], [{ clipId }], { parts: parts() });
      return total;
    },

    'findings.crop': ({ clipId, maskId }, { signal }) =>
      workspace.project.withClip(clipId, signal, (clip, signal) =>
        cropOf(workspace.project, workspace.workers, clip, maskId, signal),
      ),
  };
}
