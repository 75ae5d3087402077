import type { Borrow } from '../../../common/masks/directions';
import type { Runs } from '../../../common/masks/runs';
import type { RepairedSite, SolverReport } from '../../../common/reports';
import { withBlocks } from '../../kernels/simd/blocks';
import type { Frame } from '../../picture/frame';
import { pixelsOf } from '../../picture/image';
import { applyPatch } from '../../picture/patch';
import { planSites, type Site } from '../../picture/sites';
import { withMemo } from '../../sequence/memo';
import type { Parameters } from '../../solver/problem';
import { allDone, inOrder } from '../../threads/in-order';
import { parametersOf } from '../parameters';
import type { Consulted } from '../repairer';
import type { RepairContext } from '../restoration';
import { batchesOf } from './batches';
import { bufferBytes, layersOf } from './buffers';
import { Composition } from './compose';
import { findHidden, lendersOf, withLenders, type Lenders } from './distant';
import { EFFORTS, TUBE_PARAMETERS, type Effort } from './effort';
import { keyPicturesOf, keySiteOf } from './key-pictures';
import { borrowed, type Neighbourhood } from './neighbourhood';
import { NEAR } from './reach';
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
  borrow?: Borrow;
  /** Pictures from one key picture to the next. */
  period: number;
}

export interface Completed {
  sites: RepairedSite[];
  report?: SolverReport;
  consulted: Consulted[];
}

export function addTo(all: Completed, { sites, consulted, report = all.report }: Completed): void {
  all.sites.push(...sites);
  all.consulted.push(...consulted);
  all.report = report;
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
  complete(hole: Hole, picture: Frame): Promise<Completed> {
    const { pool, sequence } = this.context;
    return withBlocks(pool.heap, async (allocate) => {
      const composition = new Composition(pool.heap, allocate, sequence.layout, hole.runs);
      const batches = batchesOf(planSites(composition.unknown, sequence.layout, LONGEST_CORE));
      const completed: Completed = { sites: [], consulted: [] };
      for await (const [sites, batch] of inOrder(batches, pool.size, (sites) =>
        pool.scratch.run(this.bytesFor(sites), () => this.completeBatch(hole, sites)),
      )) {
        sites.forEach((site, i) => composition.add(site, batch.samples[i]));
        addTo(completed, batch);
      }
      applyPatch(picture, sequence.layout, hole.runs, composition.toPatch());
      return completed;
    });
  }

  /** A site's views and fill take about four times its buffers. */
  private bytesFor(sites: Site[]): number {
    return sites.reduce((sum, site) => sum + 5 * bufferBytes(site.box) + tubesBytes(site, this.effort), 0);
  }

  private async lendersFor({ index, around, period, borrow }: Hole, sites: Site[]): Promise<Lenders[]> {
    const { context } = this;
    if (!context.distant || !this.effort.looksFarther || period <= NEAR || borrow === 'none') return [];
    const sought: Lenders[] = [];
    for (const { core } of await context.pool.run(findHidden, { around, sites })) {
      const [key] = keyPicturesOf(around, index, period);
      const site = await keySiteOf(context, around, { index, core }, key);
      if (site) sought.push(await lendersOf(context, context.distant, site, period));
    }
    return sought;
  }

  /** `samples` has, for each site, four floats a pixel of its box. */
  private async completeBatch(hole: Hole, sites: Site[]): Promise<Completed & { samples: Float32Array[] }> {
    const { index, around, grain, period } = hole;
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
      const sought = await this.lendersFor(hole, sites);
      const lenders = [...new Set(sought.flatMap(({ pictures }) => borrowed(pictures, hole.borrow).flat()))];
      const drafts = await withMemo(heap, async (owner) =>
        pool.run(draftSites, {
          ...batch,
          around: await withLenders(context, around, lenders, period, owner),
          withTubes,
        }),
      );
      const problems = drafts.flatMap(({ tubes }) =>
        tubes.map((tube) => problemOf(tube, effort, this.parameters)),
      );
      const report = problems.length > 0 ? await completer.complete(problems, signal) : undefined;
      const textures = await allDone(
        sites.map(async ({ core }, i) =>
          grain > 0 && drafts[i].isUnseen ? texturesFor(context, around, { index, core }, period) : [],
        ),
      );
      await pool.run(finishSites, { ...batch, drafts, textures, seed: index });
      return {
        samples: buffered.map((site) => pixelsOf(heap, layersOf(heap, site).estimate).slice()),
        sites: sites.map(({ core }, i) => ({ box: core, confidence: drafts[i].confidence })),
        report,
        consulted: sought.map(({ consulted }) => consulted),
      };
    } finally {
      for (const { address } of buffered) heap.free(address);
    }
  }
}
