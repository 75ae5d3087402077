import { pictureKernels } from '../../picture/kernels';
import type { Prepared } from '../../sequence/prepare';
import { defineTask } from '../../threads/task';
import { layersOf, type BufferedSite } from './buffers';
import type { Effort } from './effort';
import { addGrain, measureGrain, type Grain } from './grain';
import { guess, refill } from './guess';
import type { Neighbourhood } from './neighbourhood';
import { cutTubes, heedTubes, type Tube } from './tubes';

// The solver runs between these two tasks, on whichever back end is in use.

/** What the first task leaves for the second, besides what is in the buffers. */
export interface Draft {
  tubes: Tube[];
  /** For each channel; none if no grain is wanted, or there is no ring to measure. */
  grain: Grain[];
}

export const draftSites = defineTask(
  'restore.draft',
  (
    heap,
    order: {
      around: Neighbourhood;
      buffered: BufferedSite[];
      effort: Effort;
      withTubes: boolean;
      withGrain: boolean;
    },
  ): Draft[] =>
    order.buffered.map((site) =>
      heap.scope(() => {
        const { around, effort } = order;
        const layers = layersOf(heap, site);
        const views = guess(heap, around, site.core, layers, effort);
        return {
          tubes: order.withTubes ? cutTubes(heap, around.target, site, layers, views, effort) : [],
          grain: order.withGrain ? measureGrain(heap, layers.target, views.at(0)?.image) : [],
        };
      }),
    ),
);

/** Leaves each estimate as samples of the picture's planes. */
export const finishSites = defineTask(
  'restore.finish',
  (
    heap,
    order: {
      target: Prepared;
      buffered: BufferedSite[];
      drafts: Draft[];
      effort: Effort;
      grain: number;
      seed: number;
    },
  ) => {
    order.buffered.forEach((site, i) =>
      heap.scope(() => {
        const { tubes, grain } = order.drafts[i];
        const layers = layersOf(heap, site);
        if (tubes.length > 0) heedTubes(heap, layers, tubes, order.effort);
        refill(heap, layers, order.effort);
        if (grain.length > 0) addGrain(heap, layers, grain, order.grain, order.seed);
        pictureKernels(heap).toSamples(order.target.picture, layers.estimate.address);
      }),
    );
  },
);
