import type { Size } from '../../common/geometry';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { featuresOf, type Comparison, type Features } from './features';
import { fittedNetwork } from './network/fitted';
import { forward, outputIndex } from './network/forward';
import { LAYERS } from './network/layers';
import { searchSize } from './packed';

/** The network's answer for a picture, on the search's level. It is temporary. */
export interface Scores extends Size, Pick<Features, 'cast'> {
  /** A `FeatureImage` record, and one of `Odds`. */
  features: Address;
  odds: Address;
}

/** With `isTransposed`, the network takes the picture's rows for columns. */
export function scoresOf(heap: Heap, comparison: Comparison, isTransposed = false): Scores {
  const { width, height } = searchSize(comparison.size);
  const { features, size, across, down, cast } = featuresOf(heap, comparison, isTransposed);
  const { output } = forward(fittedNetwork(heap), features, size)[LAYERS.length - 1];
  const indexOf = (x: number, y: number): number =>
    isTransposed ? outputIndex(output, y, x) : outputIndex(output, x, y);
  return {
    width,
    height,
    cast,
    features: writeRecord(heap, 'FeatureImage', heap.temporary(RECORD_BYTES), {
      origin: features,
      across,
      down,
      width,
      height,
    }),
    odds: writeRecord(heap, 'Odds', heap.temporary(RECORD_BYTES), {
      origin: output.origin,
      across: indexOf(1, 0),
      down: indexOf(0, 1),
      squareAcross: indexOf(2, 0),
      squareDown: indexOf(0, 2),
    }),
  };
}
