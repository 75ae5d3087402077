import type { z } from 'zod';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { kindsFoundBy } from '../../../common/masks/review';
import { sourceOf } from '../../../common/interpretation';
import type { Repair } from '../../../common/pictures';
import type { CallContext } from '../../../common/rpc/contract';
import type { ViewerApi } from '../../../common/worker-api/viewer';
import { holdMasks } from '../../jobs/held-masks';
import type { StoredClip } from '../../projects/clip-table';
import { footageOf, repairOrder } from '../../projects/repair-order';
import { logError } from '../log';
import { isReplacedBySearch } from '../found-masks';
import { buildProxy, readProxy } from '../proxies';
import type { Workspace } from '../workspace';
import type { HandlersOf } from './handlers-of';

type Repairable = z.input<ViewerApi['repair']['input']>;

export function viewerHandlers(workspace: Workspace): HandlersOf<'viewer'> {
  const { viewer } = workspace.workers;

  /** These calls change nothing, so one that loses its process is simply made again, once. */
  function view<T>(
    clipId: string,
    context: Pick<CallContext<never>, 'signal'>,
    ask: (clip: StoredClip, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return workspace.project.withClip(clipId, context.signal, (clip, signal) =>
      ask(clip, signal).catch((error) => {
        if (!(error instanceof Failure && error.code === 'worker-died')) throw error;
        logError('The viewer', error);
        return ask(clip, signal);
      }),
    );
  }

  /** Gives the viewer the masks that a repair needs, and returns the rest of its input. */
  function repairable(clip: StoredClip, range: FrameRange): Repairable {
    const { masks, ...order } = repairOrder(workspace.project.file, clip, range);
    holdMasks(workspace.workers.startViewer(), masks);
    return { ...order, range };
  }

  return {
    'viewer.frame': ({ clipId, ...input }, context) =>
      view(clipId, context, (clip, signal) =>
        viewer.call('frame', { source: sourceOf(clip), ...input }, { signal }),
      ),

    'viewer.thumbnail': ({ clipId, ...input }, context) =>
      view(clipId, context, (clip, signal) =>
        viewer.call('thumbnail', { source: sourceOf(clip), ...input }, { signal }),
      ),

    'viewer.buildProxy'({ clipId }, { signal }) {
      const { project, workers } = workspace;
      return project.withClip(clipId, signal, (clip, signal) => buildProxy(project, workers, clip, signal));
    },

    'viewer.proxy': ({ clipId, frame }) =>
      readProxy(workspace.project, workspace.project.file.clips.get(clipId), frame),

    'viewer.repair'({ clipId, range }, context) {
      const { cache } = workspace.project;
      let next = range.from;
      const onUpdate = (repair: Repair): void => {
        cache.grew();
        if (repair.frame < next) return;
        next = repair.frame + 1;
        context.update(repair);
      };
      return view(clipId, context, (clip, signal) =>
        viewer.call('repair', repairable(clip, range), { signal, onUpdate }),
      );
    },

    'viewer.restored': ({ clipId, range }, context) =>
      view(clipId, context, (clip, signal) => viewer.call('restored', repairable(clip, range), { signal })),

    'viewer.hasOverlay': ({ clipId, frame, mask }, context) =>
      view(clipId, context, (clip, signal) => {
        const { source } = repairOrder(workspace.project.file, clip, { from: frame, to: frame + 1 });
        return viewer.call('hasOverlay', { source, frame, mask }, { signal });
      }),

    'viewer.findings'({ clipId, frame, settings }, context) {
      const range = { from: frame, to: frame + 1 };
      return view(clipId, context, (clip, signal) => {
        const masks = workspace.project.file.masks
          .within(clipId, range)
          .filter((mask) => !isReplacedBySearch(mask, { range, kinds: kindsFoundBy(settings.find) }));
        return viewer.call('findings', { ...footageOf(clip), frame, masks, settings }, { signal });
      });
    },
  };
}
