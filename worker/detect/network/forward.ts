import type { Size } from '../../../common/geometry';
import type { Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { FEATURES, LAYERS, LEAK } from './layers';
import { convolutionOf, createMap, networkKernels, shapeOf, type FeatureMap } from './maps';

/** The search works in fixed point, and fitting in floats. */
export interface Arithmetic {
  isFixed: boolean;
  /** Sets a map to features. */
  widen(features: Address, map: FeatureMap): void;
  convolve(convolution: Address, layer: number, leak: number): void;
}

/** What a layer read and wrote. */
export interface Activation {
  input: FeatureMap;
  output: FeatureMap;
}

/** Runs the network on features of a `paddedSize`. The maps are temporary. */
export function forward(heap: Heap, arithmetic: Arithmetic, features: Address, size: Size): Activation[] {
  const { isFixed } = arithmetic;
  const mapOf = (sides: Size, values: number): FeatureMap =>
    createMap(heap, sides, isFixed ? values / 2 : values);
  let latest = mapOf(size, FEATURES);
  arithmetic.widen(features, latest);
  const activations: Activation[] = [];
  LAYERS.forEach(({ side, channels, skip }, i) => {
    let input = latest;
    if (skip !== undefined) {
      const fine = activations[skip].output;
      input = createMap(heap, fine, fine.channels);
      networkKernels(heap).addEnlarged(fine.address, latest.address, 1, isFixed, input.address);
    }
    const shrink = side === 2 ? 2 : 1;
    latest = mapOf({ width: input.width / shrink, height: input.height / shrink }, channels);
    arithmetic.convolve(
      convolutionOf(heap, shapeOf(input, side, latest)),
      i,
      i + 1 < LAYERS.length ? LEAK : 1,
    );
    activations.push({ input, output: latest });
  });
  return activations;
}

/** Where pixel (x, y) has its two log-odds among the last layer's values, from its origin. */
export const outputIndex = ({ width }: FeatureMap, x: number, y: number): number =>
  8 * ((y >> 1) * (width + 1) + (x >> 1)) + 4 * (y & 1) + 2 * (x & 1);
