import type { Size } from '../../../common/geometry';
import type { Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { biasesAt, FEATURE_UNIT, FEATURES, LAYERS, LEAK, WEIGHTS, weightsAt } from './layers';
import { convolutionOf, createMap, networkKernels, shapeOf, type FeatureMap } from './maps';

/** What a layer read and wrote. */
export interface Activation {
  input: FeatureMap;
  output: FeatureMap;
}

/** Runs the network on features of a `paddedSize`. The maps are temporary. */
export function forward(heap: Heap, weights: Address, features: Address, size: Size): Activation[] {
  const { widen, addEnlarged, convolve } = networkKernels(heap);
  let latest = createMap(heap, size, FEATURES);
  widen(features, FEATURES * size.width, 1 / FEATURE_UNIT, latest.address);
  const activations: Activation[] = [];
  LAYERS.forEach(({ side, channels, skip }, i) => {
    let input = latest;
    if (skip !== undefined) {
      const fine = activations[skip].output;
      input = createMap(heap, fine, fine.channels);
      addEnlarged(fine.address, latest.address, 1, input.address);
    }
    const shrink = side === 2 ? 2 : 1;
    latest = createMap(heap, { width: input.width / shrink, height: input.height / shrink }, channels);
    const leak = i + 1 < LAYERS.length ? LEAK : 1;
    convolve(
      convolutionOf(heap, shapeOf(input, side, latest)),
      weightsAt(weights, WEIGHTS[i]),
      biasesAt(weights, WEIGHTS[i]),
      leak,
    );
    activations.push({ input, output: latest });
  });
  return activations;
}

/** The last layer's floats. Pixel (x, y) has its two log-odds from `outputIndex`. */
export const outputsOf = (heap: Heap, map: FeatureMap): Float32Array =>
  heap.floats(map.origin, (map.height * map.stride) / 4);

export const outputIndex = ({ stride }: FeatureMap, x: number, y: number): number =>
  (y >> 1) * (stride >> 2) + 8 * (x >> 1) + 4 * (y & 1) + 2 * (x & 1);
