import type { Size } from '../../../common/geometry';
import { advanced, type Address } from '../../kernels/simd/address';
import { FEATURES, LAYERS } from './layers';
import type { FeatureMap } from './maps';

/** The search works in bytes, and fitting in floats. Maps are temporary. */
export interface Arithmetic {
  /** How many rows of features are read at once. */
  band: number;
  createMap(size: Size, channels: number): FeatureMap;
  read(features: Address, map: FeatureMap): void;
  convolve(input: FeatureMap, output: FeatureMap, layer: number): void;
  /** The input of a layer that has a `skip`. It may take the place of `fine`. */
  join(fine: FeatureMap, coarse: FeatureMap, layer: number): FeatureMap;
}

/** What a layer read and wrote. */
export interface Activation {
  input: FeatureMap;
  output: FeatureMap;
}

/** Runs the network on features of a `paddedSize`. */
export function forward(arithmetic: Arithmetic, features: Address, size: Size): Activation[] {
  const band = arithmetic.createMap({ ...size, height: Math.min(arithmetic.band, size.height) }, FEATURES);
  let latest = arithmetic.createMap(size, LAYERS[0].channels);
  for (let y = 0; y < size.height; y += band.height) {
    const rows = { ...latest, origin: advanced(latest.origin, y * latest.stride), height: band.height };
    arithmetic.read(advanced(features, FEATURES * size.width * y), band);
    arithmetic.convolve(band, rows, 0);
  }
  const activations: Activation[] = [{ input: band, output: latest }];
  for (let i = 1; i < LAYERS.length; i++) {
    const { side, channels, skip } = LAYERS[i];
    const input = skip === undefined ? latest : arithmetic.join(activations[skip].output, latest, i);
    const shrink = side === 2 ? 2 : 1;
    latest = arithmetic.createMap({ width: input.width / shrink, height: input.height / shrink }, channels);
    arithmetic.convolve(input, latest, i);
    activations.push({ input, output: latest });
  }
  return activations;
}

/** Where pixel (x, y) has its two log-odds among the last layer's values, from its origin. */
export const outputIndex = ({ width }: FeatureMap, x: number, y: number): number =>
  8 * ((y >> 1) * (width + 1) + (x >> 1)) + 4 * (y & 1) + 2 * (x & 1);
