import type { PixelLayout } from '../../../common/clip';
import { type Box, type Size } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../../kernels/simd/records';
import { gridOver, type Flow } from '../../motion/flow';
import { followed, refine, resampled } from '../../motion/inverse-search';
import { createImage, imageBytes, type Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { Prepared } from '../../sequence/prepare';
import { warpInto } from '../../sequence/warp';
import { denoiseKernels } from '../kernels';
import { TILE } from './tables';

/** Pictures on the way out from the one in question, each with the motion to it from the one before. */
export type Side = { prepared: Prepared; flow: Flow }[];

export interface Neighbours {
  target: Prepared;
  sides: Side[];
  layout: PixelLayout;
}

/** A part of a picture that is denoised by itself: it writes `core`, and reads `box`. */
export interface Region {
  core: Box;
  box: Box;
}

/** A `NoisyTube` record, followed by an image of the box for each picture. */
export interface Tube {
  address: Address;
  images: Image[];
}

/** Small enough for a tube to stay in the cache. */
const LARGEST_CORE: Size = { width: 224, height: 160 };
const MARGIN = 8;

/** The start and length of each core along one side, and then those of its box, which is whole tiles. */
function spansOf(length: number, largest: number): number[][] {
  const count = Math.ceil(length / largest);
  const edge = (part: number): number => Math.min(length, TILE * Math.ceil((part * length) / count / TILE));
  return Array.from({ length: count }, (_, part) => {
    const [start, end] = [edge(part), edge(part + 1)];
    const side = TILE * Math.ceil((Math.min(length, end + MARGIN) - Math.max(0, start - MARGIN)) / TILE);
    return [start, end - start, clamp(start - MARGIN, 0, length - side), side];
  });
}

export const regionsOf = (size: Size): Region[] =>
  spansOf(size.height, LARGEST_CORE.height).flatMap((down) =>
    spansOf(size.width, LARGEST_CORE.width).map((across) => ({
      core: { x: across[0], y: down[0], width: across[1], height: down[1] },
      box: { x: across[2], y: down[2], width: across[3], height: down[3] },
    })),
  );

export const tubeBytes = (box: Box, slices: number): number => RECORD_BYTES + slices * imageBytes(box);

export function createTube(heap: Heap, box: Box, slices: number, address: Address): Tube {
  const sliceBytes = imageBytes(box);
  const images = Array.from({ length: slices }, (_, slice) =>
    createImage(heap, box, advanced(dataOf(address), slice * sliceBytes)),
  );
  const { width, height } = box;
  writeRecord(heap, 'NoisyTube', address, {
    width,
    height,
    slices,
    pixels: dataOf(images[0].address),
    sliceBytes,
  });
  return { address, images };
}

/** Temporary flows from the box to each neighbour: chained through those between, and then matched directly. */
function flowsOf(heap: Heap, { target, sides }: Neighbours, box: Box, finestLevel: number): Flow[] {
  return sides.flatMap((side) => {
    let previous: Flow | undefined;
    return side.map(({ prepared, flow: step }) => {
      const first = Math.max(finestLevel, previous ? Math.min(step.level, 1) : step.level - 1);
      const start = resampled(heap, previous ?? step, gridOver(box, first, 1));
      let flow = previous ? followed(heap, start, step) : start;
      for (let level = first; level >= finestLevel; level--) {
        if (level < first) flow = resampled(heap, flow, gridOver(box, level, 1));
        refine(heap, { from: target.pyramid, to: prepared.pyramid }, flow, {
          sweeps: 1,
          radius: 1,
          steps: 2,
        });
      }
      return (previous = flow);
    });
  });
}

/** Lays each neighbour over the tube's box. */
export function fillTube(heap: Heap, neighbours: Neighbours, finestLevel: number, tube: Tube): void {
  const { target, sides, layout } = neighbours;
  const [own, ...others] = tube.images;
  pictureKernels(heap).crop(target.picture, target.pyramid, own.address);
  heap.scope(() => {
    const flows = flowsOf(heap, neighbours, own, finestLevel);
    sides.flat().forEach(({ prepared }, i) => warpInto(heap, prepared, flows[i], others[i], layout));
  });
  denoiseKernels(heap).fillUnknown(tube.address);
}
