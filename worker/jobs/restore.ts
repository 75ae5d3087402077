import type { z } from 'zod';
import { wholePictureNotice } from '../../common/corrections';
import { indexed } from '../../common/masks/mask-index';
import type { Handlers } from '../../common/rpc/contract';
import type { JobApi, RestoreSummary, Warned } from '../../common/worker-api/jobs';
import { Searcher } from '../detect';
import { exportClip, exportLosses, openSource } from '../media';
import { Overlays } from '../overlay';
import type { Frame } from '../picture/frame';
import { Recorder } from '../record';
import { restoreFrames } from '../restore';
import type { Restoration, RestoredFrame } from '../restore/restoration';
import { openCompleter } from '../solver/backends';
import { finishedFrames } from './corrected';
import { allMasksOf, masksOf } from './masks';
import { noticeOfMisses, overlayMasksOf, withOverlays } from './overlays';
import { counting } from './progress';
import { damageOf, withClip, type Work } from './work';

type Restoring = z.output<JobApi['restore']['input']>;
type Consumer<Result> = (work: Work, frames: AsyncIterable<RestoredFrame>) => Promise<Result>;

/** Hands the restored frames to `consume`, and sums up what was done to them. */
function restoring<Result extends Warned>(
  order: Restoring,
  signal: AbortSignal,
  isForCache: boolean,
  consume: Consumer<Result>,
): Promise<RestoreSummary & Result> {
  const { settings, cacheFolder, masks, findings, detect, cuts } = order;
  return withClip(order, signal, async (work) => {
    const { footage, range, pool } = work;
    const given: Restoration = {
      footage,
      cuts,
      fitsAll: order.grow === 'auto',
      masks: damageOf({ masks, findings }, work),
      search:
        detect && ((sequence) => new Searcher(sequence, detect, [...allMasksOf(order), ...work.within])),
      settings,
      pool,
      completer: await openCompleter(pool, settings.backend),
      cache:
        cacheFolder === undefined
          ? undefined
          : { folder: cacheFolder, source: footage.fingerprint, isRequired: isForCache },
    };
    const overlays = new Overlays(footage, pool);
    const index = indexed(
      masksOf({ masks: [...masks, ...(await overlayMasksOf(order, footage, signal))], findings }),
    );
    const restoration = withOverlays(given, (frame) => index.at(frame), overlays);

    const summary: RestoreSummary = { frames: 0, repairedFrames: 0, reusedFrames: 0 };
    // Corrected frames are as large as the clip, and are not kept.
    const framesOf = isForCache ? restoreFrames : finishedFrames;
    async function* frames(): AsyncGenerator<RestoredFrame> {
      for await (const restored of framesOf(restoration, range, signal)) {
        const { damage, reused, report } = restored;
        summary.frames++;
        if (damage.length > 0) summary.repairedFrames++;
        if (reused) summary.reusedFrames++;
        if (report) summary.report = report;
        yield restored;
      }
    }
    const result = await consume(work, frames());
    return { ...summary, ...result, ...noticeOfMisses(overlays, result) };
  });
}

async function* pixelsOf(frames: AsyncIterable<RestoredFrame>): AsyncGenerator<Frame> {
  for await (const { frame } of frames) yield frame;
}

export const restoreHandlers: Pick<Handlers<JobApi>, 'restore' | 'export' | 'exportLosses'> = {
  restore: (order, { signal, update }) =>
    restoring(order, signal, true, async ({ range: { from, to } }, frames) => {
      for await (const frame of counting(frames, { stage: 'restoring', total: to - from }, update))
        void frame;
      return {};
    }),

  async export(order, { signal, update }) {
    let recorder: Recorder | undefined;
    const summary = await restoring(
      order,
      signal,
      false,
      async ({ footage: source, range, maskFile: mask }, frames) => {
        const { export: settings, output, maskFile } = order;
        const total = range.to - range.from;
        const notice = wholePictureNotice(order.settings.corrections, range);
        const warnings = [
          ...(source.info.warnings ?? []),
          ...(mask?.warnings ?? []),
          ...(notice ? [notice] : []),
        ];
        update({ stage: 'exporting', done: 0, total, warnings, losses: exportLosses(source, settings) });
        if (order.record) recorder = new Recorder(source, range);
        const written = await exportClip(
          {
            source,
            range,
            settings,
            output,
            inputs: [maskFile, order.overlayFile, order.withinFile].filter((path) => path !== undefined),
          },
          counting(
            pixelsOf(recorder?.watch(frames, signal) ?? frames),
            { stage: 'exporting', total },
            update,
          ),
          signal,
        );
        return { output: written.path, warnings: [...warnings, ...written.warnings] };
      },
    );
    return { ...summary, illustrated: await recorder?.finish(order, summary, signal) };
  },

  exportLosses: async (order, { signal }) =>
    exportLosses(await openSource(order.source, signal), order.export),
};
