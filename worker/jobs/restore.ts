import type { z } from 'zod';
import type { FrameRange } from '../../common/frames';
import type { Handlers } from '../../common/rpc/contract';
import type { JobApi, RestoreSummary } from '../../common/worker-api/jobs';
import { Searcher } from '../detect';
import { exportClip, exportLosses, openSource, type Source } from '../media';
import type { Frame } from '../picture/frame';
import { restoreFrames } from '../restore';
import type { Restoration } from '../restore/restoration';
import { openCompleter } from '../solver/backends';
import { counting } from './progress';
import { damageOf, withClip } from './work';

type Restoring = z.output<JobApi['restore']['input']>;
type Consumer = (source: Source, range: FrameRange, frames: AsyncIterable<Frame>) => Promise<void>;

/** Hands the restored frames to `consume`, and sums up what was done to them. */
function restoring(
  order: Restoring,
  signal: AbortSignal,
  isForCache: boolean,
  consume: Consumer,
): Promise<RestoreSummary> {
  const { settings, cacheFolder, masks, detect, cuts } = order;
  return withClip(order, signal, async (work) => {
    const { footage, range, pool } = work;
    const restoration: Restoration = {
      footage,
      cuts,
      masks: damageOf({ masks }, work),
      search: detect && ((sequence) => new Searcher(sequence, detect, masks)),
      settings,
      pool,
      completer: await openCompleter(pool, settings.backend),
      cache:
        cacheFolder === undefined
          ? undefined
          : { folder: cacheFolder, source: footage.fingerprint, isRequired: isForCache },
    };

    const summary: RestoreSummary = { frames: 0, repairedFrames: 0, reusedFrames: 0 };
    async function* frames(): AsyncGenerator<Frame> {
      for await (const { frame, damage, reused, report } of restoreFrames(restoration, range, signal)) {
        summary.frames++;
        if (damage.length > 0) summary.repairedFrames++;
        if (reused) summary.reusedFrames++;
        if (report) summary.report = report;
        yield frame;
      }
    }
    await consume(footage, range, frames());
    return summary;
  });
}

export const restoreHandlers: Pick<Handlers<JobApi>, 'restore' | 'export' | 'exportLosses'> = {
  restore: (order, { signal, update }) =>
    restoring(order, signal, true, async (_source, { from, to }, frames) => {
      for await (const frame of counting(frames, { stage: 'restoring', total: to - from }, update))
        void frame;
    }),

  export: (order, { signal, update }) =>
    restoring(order, signal, false, (source, range, frames) => {
      const { export: settings, output, maskFile } = order;
      const total = range.to - range.from;
      update({ stage: 'exporting', done: 0, total, losses: exportLosses(source, settings) });
      return exportClip(
        { source, range, settings, output, inputs: maskFile === undefined ? [] : [maskFile] },
        counting(frames, { stage: 'exporting', total }, update),
        signal,
      );
    }),

  exportLosses: async (order, { signal }) =>
    exportLosses(await openSource(order.source, signal), order.export),
};
