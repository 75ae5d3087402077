import { transposed, type Size } from '../../common/geometry';
import type { Heap } from '../kernels/simd/heap';
import { featuresOf, searchSize, type Comparison, type Features } from './features';
import { fittedNetwork, VALUE_UNIT } from './network/fixed-point';
import { forward, outputIndex } from './network/forward';
import { FEATURES, LAYERS, paddedSize } from './network/layers';

/** The network's answer for a picture, in reading order on the search's level. It is temporary. */
export interface Scores extends Size, Pick<Features, 'cast'> {
  /** The log-odds that each pixel is damage, and that such damage is a scratch. */
  damage: Float32Array;
  scratch: Float32Array;
  featureAt(x: number, y: number, feature: number): number;
}

/** With `isTransposed`, the network takes the picture's rows for columns. */
export function scoresOf(heap: Heap, comparison: Comparison, isTransposed = false): Scores {
  const { width, height } = searchSize(comparison.size);
  const { features, cast } = featuresOf(heap, comparison, isTransposed);
  const padded = paddedSize(isTransposed ? transposed({ width, height }) : { width, height });
  const [across, down] = isTransposed ? [padded.width, 1] : [1, padded.width];
  const { buffer, byteOffset, length } = heap.bytes(features, FEATURES * padded.width * padded.height);
  const bytes = new Int8Array(buffer, byteOffset, length);
  const [damage, scratch] = [0, 1].map(() => heap.floats(heap.temporary(4 * width * height), width * height));
  heap.scope(() => {
    const { output } = forward(heap, fittedNetwork(heap), features, padded)[LAYERS.length - 1];
    const words = heap.words(output.origin, (output.height * output.stride) / 2);
    const values = new Int16Array(words.buffer, words.byteOffset, words.length);
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0; x < width; x++, pixel++) {
        const at = isTransposed ? outputIndex(output, y, x) : outputIndex(output, x, y);
        damage[pixel] = values[at] / VALUE_UNIT;
        scratch[pixel] = values[at + 1] / VALUE_UNIT;
      }
    }
  });
  return {
    width,
    height,
    damage,
    scratch,
    cast,
    featureAt: (x, y, feature) => bytes[FEATURES * (y * down + x * across) + feature],
  };
}
