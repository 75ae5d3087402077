import type { Size } from '../../common/geometry';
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

/** The two fields of a film frame are judged as that frame, and share the mean scores of each two rows. */
export function scoresOf(heap: Heap, pictures: Comparison[]): Scores {
  const { width, height } = searchSize(pictures[0].size);
  const { features, cast, ...size } = featuresOf(heap, ...pictures);
  const padded = paddedSize(size);
  const { buffer, byteOffset, length } = heap.bytes(features, FEATURES * padded.width * padded.height);
  const bytes = new Int8Array(buffer, byteOffset, length);
  const [damage, scratch] = [0, 1].map(() => heap.floats(heap.temporary(4 * width * height), width * height));
  const rows = pictures.length;
  const worseRow = heap.bytes(heap.temporary(width * height), width * height);
  heap.scope(() => {
    const { output } = forward(heap, fittedNetwork(heap), features, padded)[LAYERS.length - 1];
    const words = heap.words(output.origin, (output.height * output.stride) / 2);
    const values = new Int16Array(words.buffer, words.byteOffset, words.length);
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0; x < width; x++, pixel++) {
        const top = outputIndex(output, x, rows * y);
        const bottom = rows === 1 ? top : outputIndex(output, x, rows * y + 1);
        damage[pixel] = (values[top] + values[bottom]) / (2 * VALUE_UNIT);
        worseRow[pixel] = Number(values[bottom] > values[top]);
        scratch[pixel] = (values[top + 1] + values[bottom + 1]) / (2 * VALUE_UNIT);
      }
    }
  });
  return {
    width,
    height,
    damage,
    scratch,
    cast,
    featureAt: (x, y, feature) =>
      bytes[FEATURES * ((rows * y + worseRow[y * width + x]) * padded.width + x) + feature],
  };
}
