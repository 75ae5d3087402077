import { pictureKernels } from '../../picture/kernels';
import { defineTask } from '../../threads/task';
import { layersOf, type BufferedSite } from './buffers';
import { confidenceOf } from './confidence';
import type { Effort } from './effort';
import { addGrain, measureGrain, type Grain } from './grain';
import { guess, refill } from './guess';
import type { Neighbourhood } from './neighbourhood';
import { addTexture, isUnseen, type Texture } from './texture';
import { cutTubes, heedTubes, type Tube } from './tubes';

// The solver runs between these two tasks, on whichever back end is in use.

/** What the first task leaves for the second, besides what is in the buffers. */
export interface Draft {
  tubes: Tube[];
  /** For each channel; none if no grain is wanted, or there is no ring to measure. */
  grain: Grain[];
  /** No view shows the middle of its hole. */
  isUnseen: boolean;
  confidence: number;
}

interface Batch {
  around: Neighbourhood;
  buffered: BufferedSite[];
  effort: Effort;
  /** How much grain and texture to add. */
  grain: number;
}

export const draftSites = defineTask(
  'restore.draft',
  (heap, { around, buffered, effort, grain, withTubes }: Batch & { withTubes: boolean }): Draft[] =>
    buffered.map((site) =>
      heap.scope(() => {
        const layers = layersOf(heap, site);
        const views = guess(heap, around, site.core, layers, effort);
        return {
          confidence: confidenceOf(heap, layers, site.core, views),
          tubes: withTubes ? cutTubes(heap, around.target, site, layers, views, effort) : [],
          grain: grain > 0 ? measureGrain(heap, layers.target, views.at(0)?.image) : [],
          isUnseen: isUnseen(heap, layers.estimate),
        };
      }),
    ),
);

/** Leaves each estimate as samples of the picture's planes. */
export const finishSites = defineTask(
  'restore.finish',
  (heap, order: Batch & { drafts: Draft[]; textures: Texture[][]; seed: number }) => {
    const { around, effort } = order;
    order.buffered.forEach((site, i) =>
      heap.scope(() => {
        const { tubes, grain } = order.drafts[i];
        const layers = layersOf(heap, site);
        if (tubes.length > 0) heedTubes(heap, layers, tubes, effort);
        refill(heap, layers, effort, 'last');
        if (order.textures[i].length > 0)
          addTexture(heap, around, layers, order.textures[i], grain, order.grain);
        if (grain.length > 0) addGrain(heap, layers, grain, order.grain, order.seed);
        pictureKernels(heap).toSamples(around.target.picture, layers.estimate.address);
      }),
    );
  },
);
