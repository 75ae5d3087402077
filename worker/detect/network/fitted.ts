import { isDeepStrictEqual } from 'node:util';
import { builtFile } from '../../build-folder';
import type { Heap } from '../../kernels/simd/heap';
import { kernelModule, simdVariant } from '../../kernels/simd/modules';
import { forward, type Arithmetic } from './forward';
import { FEATURES, LAYERS, paddedSize } from './layers';
import { networkKernels } from './maps';
import { quantised, quantisedLayers } from './quantised';
import { readFitted } from './weights';

const plainKernels = kernelModule('network', 'plain');
const loaded = new WeakMap<Heap, Arithmetic>();

/** The log-odds for some arbitrary features. */
function sampleOf(heap: Heap, network: Arithmetic): Uint8Array {
  return heap.scope(() => {
    const size = paddedSize({ width: 1, height: 1 });
    const length = FEATURES * size.width * size.height;
    const features = heap.temporary(length);
    heap.bytes(features, length).set(new Uint8Array(length).map((_, i) => (i % 37) - 18));
    const { output } = forward(network, features, size)[LAYERS.length - 1];
    return heap.bytes(output.origin, output.height * output.stride).slice();
  });
}

/**
 * V8's baseline compiler gets the relaxed dot product of bytes wrong: in 11.4, and in 13.6 without AVX.
 * So the `fastest` kernels are used only if they give what the plain ones do.
 */
export function soundNetwork(heap: Heap, fastest = networkKernels(heap)): Arithmetic {
  const layers = quantisedLayers(heap, readFitted(builtFile('weights.bin')));
  const [wanted, plain] = [fastest, plainKernels(heap)].map((kernels) => quantised(heap, layers, kernels));
  return simdVariant === 'plain' || !isDeepStrictEqual(sampleOf(heap, wanted), sampleOf(heap, plain))
    ? plain
    : wanted;
}

/** With the fitted weights, which each thread reads once. */
export function fittedNetwork(heap: Heap): Arithmetic {
  const network = loaded.get(heap) ?? soundNetwork(heap);
  loaded.set(heap, network);
  return network;
}
