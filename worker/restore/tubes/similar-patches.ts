import type { Box } from '../../../common/geometry';
import { advanced } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { readRecord, sizeOf, writeRecord } from '../../kernels/simd/records';
import { shiftAt } from '../../motion/flow';
import type { Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { View } from './align';
import type { Effort } from './effort';
import { cropOf, type Still } from './still';

const NO_MATCH = 1e30;
const MATCH_BYTES = sizeOf('Match');

/**
 * Block matching: the squares that look most like a tile of the estimate, in its own frame and around where it goes in the views.
 * They move as rigid blocks, so they are right where smooth motion is not: at the edge of a moving thing.
 */
export function findSimilar(
  heap: Heap,
  own: Still,
  views: View[],
  estimate: Image,
  tile: Box,
  { similar, similarRadius }: Effort,
): Image[] {
  if (similar === 0) return [];
  const kernels = pictureKernels(heap);
  const { x, y, width: side } = tile;
  const pattern = heap.temporary(2 * side * side);
  const matches = heap.temporary(MATCH_BYTES * similar);
  const records = Array.from({ length: similar }, (_, i) =>
    writeRecord(heap, 'Match', advanced(matches, MATCH_BYTES * i), { cost: NO_MATCH, source: 0, x, y }),
  );
  kernels.cutPattern(estimate.address, x, y, side, pattern);

  const sources = [own, ...views.slice(0, 4).map(({ still }) => still)];
  sources.forEach(({ pyramid }, source) => {
    const [dx, dy] =
      source === 0 ? [0, 0] : shiftAt(heap, views[source - 1].flow, x + side / 2, y + side / 2);
    kernels.findSimilar(pattern, side, pyramid, source, x + dx, y + dy, similarRadius, matches, similar);
  });

  return records
    .map((record) => readRecord(heap, 'Match', record))
    .filter(({ cost }) => cost < NO_MATCH / 2)
    .map((match) => cropOf(heap, sources[match.source], { ...tile, x: match.x, y: match.y }));
}
