import { forward } from '../../worker/detect/network/forward';
import { LAYERS } from '../../worker/detect/network/layers';
import type { FeatureMap } from '../../worker/detect/network/maps';
import { rangeOf } from '../../worker/detect/network/quantised';
import type { Ranges } from '../../worker/detect/network/weights';
import { advanced } from '../../worker/kernels/simd/address';
import type { Heap } from '../../worker/kernels/simd/heap';
import { quantile } from '../../worker/statistics';
import { floatingPoint } from './backward';
import type { Example } from './examples';

/** A range holds all the values of this share of the examples. A wider one would make every step coarser. */
const HELD = 0.9;

function rangesIn(heap: Heap, { origin, stride, width, height, channels }: FeatureMap): number[] {
  const [lowest, highest] = [new Float32Array(channels), new Float32Array(channels)];
  for (let y = 0; y < height; y++) {
    const row = heap.floats(advanced(origin, y * stride), width * channels);
    for (let at = 0; at < row.length; at++) {
      lowest[at % channels] = Math.min(lowest[at % channels], row[at]);
      highest[at % channels] = Math.max(highest[at % channels], row[at]);
    }
  }
  return Array.from(lowest, (low, channel) => rangeOf(low, highest[channel]));
}

/** Calibrates the network for quantisation. */
export function measureRanges(
  heap: Heap,
  weights: Float32Array,
  examples: Pick<Example, 'features' | 'width' | 'height'>[],
): Ranges[] {
  const own = heap.allocate(weights.byteLength);
  heap.floats(own, weights.length).set(weights);
  const all = examples.map(({ features, width, height }) =>
    heap.scope(() => {
      const address = heap.temporary(features.length);
      heap.bytes(address, features.length).set(features);
      return forward(floatingPoint(heap, own), address, { width, height }).map(({ input, output }) => ({
        inputs: rangesIn(heap, input),
        outputs: rangesIn(heap, output),
      }));
    }),
  );
  heap.free(own);
  const held = (layer: number, side: keyof Ranges): number[] =>
    all[0][layer][side].map((_, channel) =>
      quantile(
        all.map((ranges) => ranges[layer][side][channel]),
        HELD,
      ),
    );
  return LAYERS.map((_, layer) => ({ inputs: held(layer, 'inputs'), outputs: held(layer, 'outputs') }));
}
