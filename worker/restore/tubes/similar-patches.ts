import type { Box } from '../../../common/geometry';
import { advanced } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { readRecord, sizeOf, writeRecord } from '../../kernels/simd/records';
import { vectorAt, viewOfFlow } from '../../motion/flow';
import type { Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import { cropOf, type Prepared } from '../../sequence/prepare';
import type { View } from './align';
import type { Effort } from './effort';

const NO_MATCH = 1e30;
const MATCH_BYTES = sizeOf('Match');

/**
 * Block matching: the squares that look most like a tile of the estimate, in its own frame and around where it goes in the views.
 * They move as rigid blocks, so they are right where smooth motion is not: at the edge of a moving thing.
 */
export function findSimilar(
  heap: Heap,
  own: Prepared,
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

  const sources = [own, ...views.slice(0, 4).map(({ prepared }) => prepared)];
  sources.forEach(({ pyramid }, source) => {
    const middle = { x: x + side / 2, y: y + side / 2 };
    const { dx, dy } =
      source === 0 ? { dx: 0, dy: 0 } : vectorAt(viewOfFlow(heap, views[source - 1].flow), middle);
    kernels.findSimilar(
      pattern,
      side,
      pyramid,
      source,
      x + Math.round(dx),
      y + Math.round(dy),
      similarRadius,
      matches,
      similar,
    );
  });

  return records
    .map((record) => readRecord(heap, 'Match', record))
    .filter(({ cost }) => cost < NO_MATCH / 2)
    .map((match) => cropOf(heap, sources[match.source], { ...tile, x: match.x, y: match.y }));
}
