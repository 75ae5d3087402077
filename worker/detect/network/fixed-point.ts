import { readFileSync } from 'node:fs';
import { builtFile } from '../../build-folder';
import type { Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import type { Arithmetic } from './forward';
import { FEATURE_UNIT, FEATURES, WEIGHT_COUNT, WEIGHTS, type Weights } from './layers';
import { networkKernels } from './maps';

/** What stands for 1 in a weight, as in assembly/network/fixed-point.ts, and in a map. */
export const WEIGHT_UNIT = 4096;
export const VALUE_UNIT = 512;

/** A layer's weights, in the order of `convolveFixed`. */
function arranged(heap: Heap, all: Int16Array, { start, inputs, channels }: Weights): Address {
  const groupLength = 8 * (inputs + 2);
  const address = heap.allocate((channels / 4) * groupLength);
  const words = heap.words(address, (channels / 8) * groupLength);
  const biases = heap.integers(address, words.length / 2);
  for (let channel = 0; channel < channels; channel++) {
    const [first, lane] = [(channel >> 3) * groupLength, channel & 7];
    // With a half, so that the kernel's shift rounds.
    biases[first / 2 + lane] = VALUE_UNIT * all[start + inputs * channels + channel] + WEIGHT_UNIT / 2;
    for (let input = 0; input < inputs; input++)
      words[first + 16 * (1 + (input >> 1)) + 2 * lane + (input & 1)] =
        all[start + input * channels + channel];
  }
  return address;
}

export function fixedPoint(heap: Heap, weights: Int16Array): Arithmetic {
  const { widenFixed, convolveFixed } = networkKernels(heap);
  const layers = WEIGHTS.map((layer) => arranged(heap, weights, layer));
  return {
    isFixed: true,
    widen: (features, map) =>
      widenFixed(features, FEATURES * map.width, VALUE_UNIT / FEATURE_UNIT, map.address),
    convolve: (convolution, layer, leak) => convolveFixed(convolution, layers[layer], leak),
  };
}

export function readWeights(path: string): Int16Array {
  const weights = new Int16Array(new Uint8Array(readFileSync(path)).buffer);
  if (weights.length !== WEIGHT_COUNT)
    throw new Error('The weights do not fit the network: run `npm run fit`.');
  return weights;
}

const loaded = new WeakMap<Heap, Arithmetic>();

/** With the fitted weights, which each thread reads once. */
export function fittedNetwork(heap: Heap): Arithmetic {
  const network = loaded.get(heap) ?? fixedPoint(heap, readWeights(builtFile('weights.bin')));
  loaded.set(heap, network);
  return network;
}
