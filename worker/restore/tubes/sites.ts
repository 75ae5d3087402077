import type { Runs } from '../../../common/masks/runs';
import type { RepairedSite, SolverReport } from '../../../common/reports';
import type { Frame } from '../../picture/frame';
import { pixelsOf } from '../../picture/image';
import { applyPatch } from '../../picture/patch';
import { planSites, type Site } from '../../picture/sites';
import type { Parameters } from '../../solver/problem';
import { allDone, inOrder } from '../../threads/in-order';
import { parametersOf } from '../parameters';
import type { RepairContext } from '../restoration';
import { batchesOf } from './batches';
import { bufferBytes, layersOf } from './buffers';
import { Composition } from './compose';
import { EFFORTS, TUBE_PARAMETERS, type Effort } from './effort';
import type { Neighbourhood } from './neighbourhood';
import { draftSites, finishSites } from './site-tasks';
import { texturesFor } from './texture';
import { problemOf, tubesBytes } from './tubes';

export const LONGEST_CORE = 320;

/** Pixels of one picture, and how to complete them. */
export interface Hole {
  index: number;
  runs: Runs;
  around: Neighbourhood;
  grain: number;
  /** Pictures from one key picture of texture to the next. */
  period: number;
}

export interface Completed {
  sites: RepairedSite[];
  report?: SolverReport;
}

/** Completes holes, site by site on the threads: align → guess → complete → compose. */
export class SiteCompleter {
  private readonly effort: Effort;
  private readonly parameters: Parameters;

  constructor(private readonly context: RepairContext) {
    const { preset, solver } = context.settings;
    this.effort = EFFORTS[preset];
    this.parameters = parametersOf({ ...TUBE_PARAMETERS, iterations: this.effort.iterations }, solver);
  }

  /** Writes the hole's samples into `picture`. */
  async complete(hole: Hole, picture: Frame): Promise<Completed> {
    const { pool, sequence } = this.context;
    const composition = new Composition(sequence.layout, hole.runs);
    const batches = batchesOf(planSites(composition.unknown, sequence.layout, LONGEST_CORE));
    const completed: Completed = { sites: [] };
    for await (const [sites, batch] of inOrder(batches, pool.size, (sites) =>
      pool.scratch.run(this.bytesFor(sites), () => this.completeBatch(hole, sites)),
    )) {
      sites.forEach((site, i) => composition.add(site, batch.samples[i]));
      completed.sites.push(...batch.sites);
      completed.report = batch.report ?? completed.report;
    }
    applyPatch(picture, sequence.layout, hole.runs, composition.toPatch());
    return completed;
  }

  /** A site's views and fill take about four times its buffers. */
  private bytesFor(sites: Site[]): number {
    return sites.reduce((sum, site) => sum + 5 * bufferBytes(site.box) + tubesBytes(site, this.effort), 0);
  }

  /** `samples` has, for each site, four floats a pixel of its box. */
  private async completeBatch(
    { index, around, grain, period }: Hole,
    sites: Site[],
  ): Promise<Completed & { samples: Float32Array[] }> {
    const { effort, context } = this;
    const { pool, completer, settings } = context;
    const { signal } = context.sequence;
    const { heap } = pool;
    const withTubes = settings.method !== 'guess';
    signal.throwIfAborted();
    const buffered = sites.map((site) => ({
      ...site,
      address: heap.allocate(bufferBytes(site.box) + (withTubes ? tubesBytes(site, effort) : 0)),
    }));
    try {
      const batch = { around, buffered, effort, grain };
      const drafts = await pool.run(draftSites, { ...batch, withTubes });
      const problems = drafts.flatMap(({ tubes }) =>
        tubes.map((tube) => problemOf(tube, effort, this.parameters)),
      );
      const report = problems.length > 0 ? await completer.complete(problems, signal) : undefined;
      const textures = await allDone(
        sites.map(async ({ core }, i) =>
          drafts[i].needsTexture ? texturesFor(context, around, { index, core, period }) : [],
        ),
      );
      await pool.run(finishSites, { ...batch, drafts, textures, seed: index });
      return {
        samples: buffered.map((site) => pixelsOf(heap, layersOf(heap, site).estimate).slice()),
        sites: sites.map(({ core }, i) => ({ box: core, confidence: drafts[i].confidence })),
        report,
      };
    } finally {
      for (const { address } of buffered) heap.free(address);
    }
  }
}
