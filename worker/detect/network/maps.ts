import type { Size } from '../../../common/geometry';
import type { Records } from '../../kernels/simd/.cache/bindings';
import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { kernelModule } from '../../kernels/simd/modules';
import { dataOf, RECORD_BYTES, writeRecord } from '../../kernels/simd/records';

/** See assembly/network for the contract of each. */
export const networkKernels = kernelModule('network');

/** A `FeatureMap` record and its fields. */
export type FeatureMap = Records['FeatureMap'] & { address: Address };

/** A temporary map. Only its border is set, to bytes of `zero`. */
export function createMap(heap: Heap, { width, height }: Size, channels: number, zero = 0): FeatureMap {
  const pixelBytes = 4 * channels;
  const stride = (width + 1) * pixelBytes;
  const address = heap.temporary(RECORD_BYTES + (height + 2) * stride + pixelBytes);
  const origin = advanced(dataOf(address), stride + pixelBytes);
  // One pixel between two rows is the border of both.
  heap.fill(dataOf(address), stride + pixelBytes, zero);
  for (let y = 1; y < height; y++) heap.fill(advanced(origin, y * stride - pixelBytes), pixelBytes, zero);
  heap.fill(advanced(origin, height * stride - pixelBytes), stride + pixelBytes, zero);
  const fields = { width, height, channels, stride, origin };
  return { ...fields, address: writeRecord(heap, 'FeatureMap', address, fields) };
}

export function shapeOf(input: FeatureMap, side: number, output: FeatureMap): Records['Convolution'] {
  const step = side === 2 ? 2 : 1;
  return {
    input: side === 3 ? advanced(input.origin, -input.stride - 4 * input.channels) : input.origin,
    tapStep: input.stride,
    inputAcross: step * 4 * input.channels,
    inputDown: step * input.stride,
    taps: side,
    run: side * input.channels,
    output: output.origin,
    outputAcross: 4 * output.channels,
    outputDown: output.stride,
    channels: output.channels,
    width: output.width,
    height: output.height,
  };
}

/** A temporary record. */
export const convolutionOf = (heap: Heap, shape: Records['Convolution']): Address =>
  writeRecord(heap, 'Convolution', heap.temporary(RECORD_BYTES), shape);
