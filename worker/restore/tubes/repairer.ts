import type { FrameRange } from '../../../common/frames';
import type { Runs } from '../../../common/masks/runs';
import type { SolverReport } from '../../../common/reports';
import { pixelsOf } from '../../picture/image';
import type { Parameters } from '../../solver/problem';
import { inOrder } from '../../threads/in-order';
import { parametersOf } from '../parameters';
import type { Reel } from '../reel';
import type { PictureRepair, Repairer } from '../repairer';
import type { Restoration } from '../restoration';
import { bufferBytes, layersOf } from './buffers';
import { Composition } from './compose';
import { EFFORTS, TUBE_PARAMETERS, type Effort } from './effort';
import { Surveyor, type Neighbourhood } from './neighbourhood';
import { batchesOf, planSites, type Site } from './plan';
import { affordableReach, NEAR, stands } from './reach';
import { draftSites, finishSites } from './site-tasks';
import { problemOf, tubesBytes } from './tubes';

const LONGEST_CORE = 320;

interface RepairedSites {
  /** For each site, four floats a pixel of its box. */
  samples: Float32Array[];
  report?: SolverReport;
}

/** Repairs solid damage: plan → align → guess → complete → compose. */
export class TubeRepairer implements Repairer {
  readonly reach: number;
  private readonly effort: Effort;
  private readonly parameters: Parameters;
  private readonly surveyor: Surveyor;

  constructor(private readonly restoration: Restoration) {
    const { pool, footage, settings } = restoration;
    this.effort = EFFORTS[settings.preset];
    this.parameters = parametersOf(
      { ...TUBE_PARAMETERS, iterations: this.effort.iterations },
      settings.solver,
    );
    this.reach = affordableReach(footage.layout, this.effort.reach);
    this.surveyor = new Surveyor(pool, footage.layout);
  }

  needs(index: number, damageAt: (index: number) => Runs): FrameRange {
    const reach = stands(index, damageAt) ? this.reach : NEAR;
    return { from: index - reach, to: index + reach + 1 };
  }

  async repair(index: number, needs: FrameRange, reel: Reel, signal: AbortSignal): Promise<PictureRepair> {
    const { pool, footage } = this.restoration;
    const around = await this.surveyor.neighbourhoodOf(index, needs, reel, signal);
    const composition = new Composition(footage.layout, reel.at(index).damage);
    const batches = batchesOf(planSites(composition.unknown, footage.layout, LONGEST_CORE));
    let report: SolverReport | undefined;
    for await (const [sites, repaired] of inOrder(batches, pool.size, (batch) =>
      this.repairSites(around, batch, index, signal),
    )) {
      sites.forEach((site, i) => composition.add(site, repaired.samples[i]));
      report = repaired.report ?? report;
    }
    return { patch: composition.toPatch(), report };
  }

  private async repairSites(
    around: Neighbourhood,
    sites: Site[],
    seed: number,
    signal: AbortSignal,
  ): Promise<RepairedSites> {
    const { effort } = this;
    const { pool, completer, settings } = this.restoration;
    const { heap } = pool;
    const withTubes = settings.method !== 'guess';
    signal.throwIfAborted();
    const buffered = sites.map((site) => ({
      ...site,
      address: heap.allocate(bufferBytes(site.box) + (withTubes ? tubesBytes(site, effort) : 0)),
    }));
    try {
      const drafts = await pool.run(draftSites, {
        around,
        buffered,
        effort,
        withTubes,
        withGrain: settings.grain > 0,
      });
      const problems = drafts.flatMap(({ tubes }) =>
        tubes.map((tube) => problemOf(tube, effort, this.parameters)),
      );
      const report = problems.length > 0 ? await completer.complete(problems, signal) : undefined;
      await pool.run(finishSites, {
        target: around.target,
        buffered,
        drafts,
        effort,
        grain: settings.grain,
        seed,
      });
      return {
        samples: buffered.map((site) => pixelsOf(heap, layersOf(heap, site).estimate).slice()),
        report,
      };
    } finally {
      for (const { address } of buffered) heap.free(address);
    }
  }
}
