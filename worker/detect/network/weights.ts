import { readFileSync } from 'node:fs';
import { builtFile } from '../../build-folder';
import type { Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { WEIGHT_COUNT } from './layers';

const loaded = new WeakMap<Heap, Address>();

/** The fitted weights, which each thread reads once. */
export function fittedWeights(heap: Heap): Address {
  const known = loaded.get(heap);
  if (known) return known;
  const bytes = readFileSync(builtFile('weights.bin'));
  if (bytes.length !== 4 * WEIGHT_COUNT)
    throw new Error('The weights do not fit the network: run `npm run fit`.');
  const weights = heap.allocate(bytes.length);
  heap.bytes(weights, bytes.length).set(bytes);
  loaded.set(heap, weights);
  return weights;
}
