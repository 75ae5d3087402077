import type { PixelLayout } from '../../common/clip';
import { advanced, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { kernelModule } from '../kernels/simd/modules';
import { dataOf, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { planesOf } from '../picture/frame';

/** See assembly/correct and assembly/denoise for the contract of each. */
export const correctKernels = kernelModule('correct');
export const denoiseKernels = kernelModule('denoise');

/** A temporary `SamplePlane` record for each plane of a stored picture. */
export function samplePlanes(heap: Heap, picture: Address, layout: PixelLayout): Address[] {
  return planesOf(layout).map(({ width, height, offset }) =>
    writeRecord(heap, 'SamplePlane', heap.temporary(RECORD_BYTES), {
      width,
      height,
      bits: layout.bits,
      samples: advanced(dataOf(picture), offset),
    }),
  );
}
