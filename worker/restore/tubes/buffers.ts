import type { Box } from '../../../common/geometry';
import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { createImage, imageBytes, type Image } from '../../picture/image';
import type { Site } from '../../picture/sites';

/** A site with a block of the heap for all that must outlast one task: its images, its evidence and its tubes. */
export interface BufferedSite extends Site {
  address: Address;
}

const EVIDENCE_IMAGES = 4;

export const bufferBytes = (box: Box): number => (2 + EVIDENCE_IMAGES) * imageBytes(box);

export interface Layers {
  estimate: Image;
  target: Image;
  evidence: Address;
  /** Where the rest of the block starts. */
  tubes: Address;
}

export function layersOf(heap: Heap, { box, address }: BufferedSite): Layers {
  return {
    estimate: createImage(heap, box, address),
    target: createImage(heap, box, advanced(address, imageBytes(box))),
    evidence: advanced(address, 2 * imageBytes(box)),
    tubes: advanced(address, bufferBytes(box)),
  };
}

export function clearEvidence(heap: Heap, { evidence, tubes }: Layers): void {
  heap.fill(evidence, advanced(tubes, -evidence));
}
