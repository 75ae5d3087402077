import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { dataOf } from '../../kernels/simd/records';
import { createImage, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { defineTask } from '../../threads/task';
import { denoiseKernels } from '../kernels';
import { filterTube, type Filtering } from './filter';
import { clippedNoise } from './tables';
import { createTube, fillTube, tubeBytes, type Neighbours, type Region, type Tube } from './tube';

export interface RegionOrder extends Region {
  neighbours: Neighbours;
  filtering: Filtering;
  strength: number;
  /** The picture whose `core` is written. */
  result: Address;
}

export const slicesOf = ({ sides }: Neighbours): number => 1 + sides.flat().length;

/** What a lower strength leaves is the picture's own grain, only weaker. It spoils both images. */
function store(heap: Heap, order: RegionOrder, noisy: Image, clean: Image): void {
  const { core, box, strength, result, filtering, neighbours } = order;
  const { layout } = neighbours;
  const [from, to] = [noisy, clean].map(({ address }) => {
    pictureKernels(heap).toSamples(result, address);
    return advanced(dataOf(address), 16 * ((core.y - box.y) * box.width + core.x - box.x));
  });
  denoiseKernels(heap).declip(
    dataOf(clean.address),
    box.width * box.height,
    2 ** layout.bits - 1,
    ...clippedNoise(filtering.tables, layout),
  );
  denoiseKernels(heap).storeMixed(
    from,
    to,
    16 * box.width,
    strength,
    result,
    core.x,
    core.y,
    core.width,
    core.height,
  );
}

const align = (heap: Heap, { neighbours, filtering }: RegionOrder, tube: Tube): void =>
  fillTube(heap, neighbours, filtering.effort.finestLevel, tube);

export const denoiseRegion = defineTask('correct.denoise', (heap, order: RegionOrder) => {
  const slices = slicesOf(order.neighbours);
  const tube = createTube(heap, order.box, slices, heap.temporary(tubeBytes(order.box, slices)));
  const clean = createImage(heap, order.box);
  align(heap, order, tube);
  filterTube(heap, tube, order.filtering, clean);
  store(heap, order, tube.images[0], clean);
});

/** The steps before and after a filter that runs elsewhere. */
export const alignRegion = defineTask(
  'correct.align',
  (heap, { order, tube }: { order: RegionOrder; tube: Tube }) => align(heap, order, tube),
);

export const storeRegion = defineTask(
  'correct.store',
  (heap, { order, tube, clean }: { order: RegionOrder; tube: Tube; clean: Image }) =>
    store(heap, order, tube.images[0], clean),
);
