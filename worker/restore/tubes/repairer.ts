import type { FrameRange } from '../../../common/frames';
import type { Runs } from '../../../common/masks/runs';
import { imageBytes, pixelsOf, createImage } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { defineTask } from '../../threads/task';
import type { Reel } from '../reel';
import type { Mend, Repairer } from '../repairer';
import type { Restoration } from '../restoration';
import { Composition } from './compose';
import { EFFORTS, type Effort } from './effort';
import { addGrain } from './grain';
import { guessSite, type Neighbourhood } from './guess';
import { Surveyor } from './neighbourhood';
import { planSites, type Site } from './plan';
import { affordableReach, NEAR, stands } from './reach';

const LONGEST_CORE = 320;

interface Batch {
  around: Neighbourhood;
  sites: (Site & { address: number })[];
  effort: Effort;
  grain: { amount: number; seed: number };
}

export const guessSites = defineTask('restore.guess', (heap, { around, sites, effort, grain }: Batch) => {
  for (const site of sites) {
    heap.scope(() => {
      const guess = guessSite(heap, around, site, effort, site.address);
      if (grain.amount > 0) addGrain(heap, { ...guess, view: guess.views.at(0) }, grain);
      pictureKernels(heap).toSamples(around.target.picture, guess.estimate.address);
    });
  }
});

export class TubeRepairer implements Repairer {
  readonly reach: number;
  private readonly effort: Effort;
  private readonly surveyor: Surveyor;

  constructor(private readonly restoration: Restoration) {
    const { pool, footage, settings } = restoration;
    this.effort = EFFORTS[settings.preset];
    this.reach = affordableReach(footage.layout, this.effort.reach);
    this.surveyor = new Surveyor(pool, footage.layout);
  }

  needs(index: number, damageAt: (index: number) => Runs): FrameRange {
    const reach = stands(index, damageAt) ? this.reach : NEAR;
    return { from: index - reach, to: index + reach + 1 };
  }

  async repair(index: number, needs: FrameRange, reel: Reel, signal: AbortSignal): Promise<Mend> {
    const { pool, footage, settings } = this.restoration;
    const around = await this.surveyor.neighbourhoodOf(index, needs, reel, signal);
    signal.throwIfAborted();
    const composition = new Composition(footage.layout, reel.at(index).damage);
    const sites = planSites(composition.unknown, footage.layout, LONGEST_CORE).map((site) => ({
      ...site,
      address: pool.heap.allocate(imageBytes(site.box)),
    }));
    await pool.run(guessSites, {
      around,
      sites,
      effort: this.effort,
      grain: { amount: settings.grain, seed: index },
    });
    for (const site of sites) {
      composition.add(site, pixelsOf(pool.heap, createImage(pool.heap, site.box, site.address)));
      pool.heap.free(site.address);
    }
    return { patch: composition.toPatch() };
  }
}
