import type { Handlers } from '../../common/rpc/contract';
import type { JobApi } from '../../common/worker-api/jobs';
import { findMasks } from '../detect';
import { evaluate } from '../evaluate';
import { ffmpegChecks, openMaskFile, openSource } from '../media';
import { proposeOverlays } from '../overlay';
import { findCuts } from '../sequence/find-cuts';
import { backendChecks } from '../solver/backends';
import { trackMask } from '../track';
import { writeProxy } from '../viewer/proxy';
import { maskFileHandlers } from './mask-files';
import { throttled } from './progress';
import { readReference } from './references';
import { restoreHandlers } from './restore';
import { sample } from './sample';
import { withClip, withPool } from './work';

export const jobHandlers: Handlers<JobApi> = {
  ...restoreHandlers,
  ...maskFileHandlers,
  sample,
  readReference,

  proposeOverlays: async ({ source }, { signal }) =>
    proposeOverlays(await openSource(source, signal), signal),

  find: ({ settings, masks, ...order }, { signal, update }) =>
    withClip(order, signal, ({ footage, pool, range, cuts }) =>
      findMasks({ footage, pool, cuts, settings, masks }, range, { signal, onProgress: throttled(update) }),
    ),

  cuts: (order, { signal, update }) =>
    withClip(order, signal, (work) => findCuts(work, work.range, { signal, onProgress: throttled(update) })),

  proxy: async ({ source, range, stem }, { signal }) =>
    writeProxy(await openSource(source, signal), range, stem, signal),

  track: ({ mask, frame, ...order }, { signal, update }) =>
    withClip(order, signal, (work) =>
      trackMask(work, mask, frame, work.range, { signal, onProgress: throttled(update) }),
    ),

  async evaluate({ result, truth, maskFile }, { signal, update }) {
    const [restored, clean] = [await openSource(result, signal), await openSource(truth, signal)];
    const masks = maskFile === undefined ? undefined : await openMaskFile(maskFile, clean, signal);
    return evaluate(restored, clean, masks, signal, throttled(update));
  },

  doctor: async () => [...(await ffmpegChecks()), ...(await withPool(undefined, backendChecks))],
};
