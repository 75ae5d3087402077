import { isDeepStrictEqual } from 'node:util';
import { widened, withinClip, type FrameRange } from '../../../common/frames';
import type { SolverReport } from '../../../common/reports';
import { pixelsOf } from '../../picture/image';
import { planSites, type Site } from '../../picture/sites';
import type { Pixels } from '../../sequence/window';
import type { Parameters } from '../../solver/problem';
import { inOrder } from '../../threads/in-order';
import { parametersOf } from '../parameters';
import type { PictureRepair, Repairer } from '../repairer';
import type { RepairContext } from '../restoration';
import { batchesOf } from './batches';
import { bufferBytes, layersOf } from './buffers';
import { Composition } from './compose';
import { EFFORTS, TUBE_PARAMETERS, type Effort } from './effort';
import { neighbourhoodOf, type Neighbourhood } from './neighbourhood';
import { affordableReach, FOUND_REACH, NEAR, stands } from './reach';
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

  constructor(private readonly context: RepairContext) {
    const { sequence, settings } = context;
    this.effort = EFFORTS[settings.preset];
    this.parameters = parametersOf(
      { ...TUBE_PARAMETERS, iterations: this.effort.iterations },
      settings.solver,
    );
    this.reach = affordableReach(sequence.layout, this.effort.reach);
  }

  async needs(index: number): Promise<FrameRange> {
    const { sequence, damageAt } = this.context;
    const isStanding = await stands(index, (at) => sequence.damageAt(at));
    const reach = isStanding
      ? this.reach
      : (await stands(index, damageAt))
        ? Math.min(this.reach, FOUND_REACH)
        : NEAR;
    return widened({ from: index, to: index + 1 }, reach);
  }

  /** The copies of a picture that have its damage get its repair. */
  async repair(index: number, needs: FrameRange): Promise<PictureRepair> {
    const { sequence, damageAt } = this.context;
    const original = await sequence.originalOf(index);
    const isShared =
      original !== index &&
      isDeepStrictEqual(await damageAt(original), await damageAt(index)) &&
      (await this.needs(original)).from >= needs.from - (index - original);
    const at = isShared ? original : index;
    return sequence
      .memo(at)
      .once('repair', async () =>
        sequence.withPixels(withinClip(await this.needs(at), sequence.length), (held) =>
          this.repairFrom(at, held),
        ),
      );
  }

  private async repairFrom(index: number, held: Pixels[]): Promise<PictureRepair> {
    const { pool, sequence, damageAt } = this.context;
    const around = await neighbourhoodOf(this.context, index, held);
    const composition = new Composition(sequence.layout, await damageAt(index));
    const batches = batchesOf(planSites(composition.unknown, sequence.layout, LONGEST_CORE));
    let report: SolverReport | undefined;
    for await (const [sites, repaired] of inOrder(batches, pool.size, (batch) =>
      pool.scratch.run(this.bytesFor(batch), () => this.repairSites(around, batch, index)),
    )) {
      sites.forEach((site, i) => composition.add(site, repaired.samples[i]));
      report = repaired.report ?? report;
    }
    return { patch: composition.toPatch(), report };
  }

  /** A site's views and fill take about four times its buffers. */
  private bytesFor(sites: Site[]): number {
    return sites.reduce((sum, site) => sum + 5 * bufferBytes(site.box) + tubesBytes(site, this.effort), 0);
  }

  private async repairSites(around: Neighbourhood, sites: Site[], seed: number): Promise<RepairedSites> {
    const { effort } = this;
    const { pool, completer, settings } = this.context;
    const { signal } = this.context.sequence;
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
