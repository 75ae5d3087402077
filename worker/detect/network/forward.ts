import type { Size } from '../../../common/geometry';
import { advanced, type Address } from '../../kernels/simd/address';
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

const BAND = 4;

/** Runs the network on features of a `paddedSize`. The maps are temporary, and in fixed point only the last is left as it was made. */
export function forward(heap: Heap, arithmetic: Arithmetic, features: Address, size: Size): Activation[] {
  const { isFixed } = arithmetic;
  const mapOf = (sides: Size, values: number): FeatureMap =>
    createMap(heap, sides, isFixed ? values / 2 : values);
  // The search widens a few rows at a time, which then stay in the processor's cache. Fitting needs them all afterwards.
  const band = mapOf({ width: size.width, height: isFixed ? BAND : size.height }, FEATURES);
  let latest = mapOf(size, LAYERS[0].channels);
  for (let y = 0; y < size.height; y += band.height) {
    const rows = { ...latest, origin: advanced(latest.origin, y * latest.stride), height: band.height };
    arithmetic.widen(advanced(features, FEATURES * size.width * y), band);
    arithmetic.convolve(convolutionOf(heap, shapeOf(band, 1, rows)), 0, LEAK);
  }
  const activations: Activation[] = [{ input: band, output: latest }];
  for (let i = 1; i < LAYERS.length; i++) {
    const { side, channels, skip } = LAYERS[i];
    let input = latest;
    if (skip !== undefined) {
      const fine = activations[skip].output;
      input = isFixed ? fine : createMap(heap, fine, fine.channels);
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
  }
  return activations;
}

/** Where pixel (x, y) has its two log-odds among the last layer's values, from its origin. */
export const outputIndex = ({ width }: FeatureMap, x: number, y: number): number =>
  8 * ((y >> 1) * (width + 1) + (x >> 1)) + 4 * (y & 1) + 2 * (x & 1);
