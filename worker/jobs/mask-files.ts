import { isDeepStrictEqual } from 'node:util';
import { Mask } from '../../common/masks/mask';
import { NO_RUNS } from '../../common/masks/runs';
import { shapeOfRuns } from '../../common/masks/spans';
import type { Handlers } from '../../common/rpc/contract';
import type { JobApi } from '../../common/worker-api/jobs';
import { openMaskFile, openSource, writeMaskTrack } from '../media';
import { counting } from './progress';
import { damageOf, rangeIn, withClip } from './work';

export const maskFileHandlers: Pick<Handlers<JobApi>, 'readMasks' | 'writeMasks'> = {
  /** Frames in a row with the same damage share one mask, so that a logo is one object in the editor. */
  async readMasks(order, { signal, update }) {
    const source = await openSource(order.source, signal);
    const range = rangeIn(source, order.range);
    const track = await openMaskFile(order.maskFile, source, signal, { scale: order.scaleMask });
    const task = { stage: 'reading', total: range.to - range.from } as const;
    update({ ...task, done: 0, warnings: track.warnings });
    const masks: Mask[] = [];
    let [frame, previous] = [range.from, NO_RUNS];
    for await (const runs of counting(track.read(range, signal), task, update)) {
      if (runs.length > 0 && isDeepStrictEqual(runs, previous)) masks[masks.length - 1].frames.to++;
      else if (runs.length > 0) {
        const shape = shapeOfRuns(runs, source.layout.width);
        const frames = { from: frame, to: frame + 1 };
        masks.push(
          Mask.parse({ id: `imported-${frame}`, order: masks.length, role: 'damage', shape, frames }),
        );
      }
      [frame, previous] = [frame + 1, runs];
    }
    return masks;
  },

  writeMasks: (order, { signal, update }) =>
    withClip(order, signal, async (work) => {
      const { footage, range } = work;
      const task = { stage: order.detect ? 'finding' : 'exporting', total: range.to - range.from } as const;
      const damage = counting(damageOf(order, work).read(range, signal), task, update);
      const written = await writeMaskTrack({ source: footage, range, output: order.output }, damage, signal);
      const warnings = [...(footage.info.warnings ?? []), ...(written.warnings ?? [])];
      return warnings.length > 0 ? { ...written, warnings } : written;
    }),
};
