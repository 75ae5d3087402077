import type { Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { featuresOf, searchSize, type Comparison, type Features } from './features';
import { fittedNetwork } from './network/fitted';
import { forward, outputIndex } from './network/forward';
import { FEATURES, LAYERS } from './network/layers';
import { logOddsOf } from './network/quantised';

/** The network's answer for a picture, on the search's level. It is temporary. */
export interface Scores extends Size, Pick<Features, 'cast'> {
  /** The log-odds that each pixel is damage, in reading order; and that such damage is a scratch. */
  damage: Float32Array;
  scratchAt(x: number, y: number): number;
  /** A `Features` record. */
  features: Address;
  featureAt(x: number, y: number, feature: number): number;
}

/** With `isTransposed`, the network takes the picture's rows for columns. */
export function scoresOf(heap: Heap, comparison: Comparison, isTransposed = false): Scores {
  const { width, height } = searchSize(comparison.size);
  const { features, size, across, down, cast } = featuresOf(heap, comparison, isTransposed);
  const { buffer, byteOffset, length } = heap.bytes(features, FEATURES * size.width * size.height);
  const bytes = new Int8Array(buffer, byteOffset, length);
  const { output } = forward(fittedNetwork(heap), features, size)[LAYERS.length - 1];
  const odds = heap.bytes(output.origin, output.height * output.stride);
  // An index is the sum of a part for the column and a part for the row.
  const indexOf = (x: number, y: number): number =>
    isTransposed ? outputIndex(output, y, x) : outputIndex(output, x, y);
  const columns = new Int32Array(width).map((_, x) => indexOf(x, 0));
  const damage = heap.floats(heap.temporary(4 * width * height), width * height);
  for (let y = 0; y < height; y++) readRow(odds, indexOf(0, y), columns, damage, y * width);
  return {
    width,
    height,
    damage,
    cast,
    scratchAt: (x, y) => logOddsOf(odds[indexOf(x, y) + 1]),
    features: writeRecord(heap, 'Features', heap.temporary(RECORD_BYTES), {
      origin: features,
      across,
      down,
      width,
      height,
    }),
    featureAt: (x, y, feature) => bytes[y * down + x * across + feature],
  };
}

function readRow(
  odds: Uint8Array,
  from: number,
  columns: Int32Array,
  damage: Float32Array,
  to: number,
): void {
  for (let x = 0; x < columns.length; x++) damage[to + x] = logOddsOf(odds[from + columns[x]]);
}
