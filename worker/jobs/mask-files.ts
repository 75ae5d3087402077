import { Mask } from '../../common/masks/mask';
import { shapeOfRuns } from '../../common/masks/spans';
import type { Handlers } from '../../common/rpc/contract';
import type { JobApi } from '../../common/worker-api/jobs';
import { openMaskFile, openSource, writeMaskTrack } from '../media';
import { counting } from './progress';
import { stretchesOf } from './stretches';
import { damageOf, rangeIn, withClip } from './work';

export const maskFileHandlers: Pick<Handlers<JobApi>, 'readMasks' | 'writeMasks'> = {
  /** Frames in a row with the same damage share one mask, so that a logo is one object in the editor. */
  async readMasks(order, { signal, update }) {
    const source = await openSource(order.source, signal);
    const range = rangeIn(source, order.range);
    const track = await openMaskFile(order.maskFile, source, signal, { scale: order.scaleMask });
    const task = { stage: 'reading', total: range.to - range.from } as const;
    update({ ...task, done: 0, warnings: track.warnings });
    const stretches = await stretchesOf(counting(track.read(range, signal), task, update), range.from);
    return stretches
      .filter(({ runs }) => runs.length > 0)
      .map(({ runs, frames }, order) =>
        Mask.parse({
          id: `imported-${frames.from}`,
          order,
          role: 'damage',
          shape: shapeOfRuns(runs, source.layout.width),
          frames,
        }),
      );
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
