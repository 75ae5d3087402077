import type { Box } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { shiftAt } from '../../motion/field';
import type { Image } from '../../picture/image';
import { pictureKernels } from '../../picture/kernels';
import type { View } from './align';
import type { Effort } from './effort';
import { cropOf, type Still } from './still';

const NO_MATCH = 1e30;

/**
 * The squares that look most like a tile of the estimate, in its own frame and around where it goes in the views.
 * They move as rigid blocks, so they are right where smooth motion is not: at the edge of a moving thing.
 */
export function findKindred(
  heap: Heap,
  own: Still,
  views: View[],
  estimate: Image,
  tile: Box,
  { kindred, kindredRadius }: Effort,
): Image[] {
  if (kindred === 0) return [];
  const kernels = pictureKernels(heap);
  const { x, y, width: side } = tile;
  const pattern = heap.temporary(2 * side * side);
  const matches = heap.temporary(16 * kindred);
  const [costs, places] = [
    heap.floats(matches, 4 * kindred).fill(NO_MATCH),
    heap.integers(matches, 4 * kindred),
  ];
  kernels.cutPattern(estimate.address, x, y, side, pattern);

  const sources = [own, ...views.slice(0, 4).map(({ still }) => still)];
  sources.forEach(({ pyramid }, source) => {
    const [dx, dy] =
      source === 0 ? [0, 0] : shiftAt(heap, views[source - 1].field, x + side / 2, y + side / 2);
    kernels.findKindred(pattern, side, pyramid, source, x + dx, y + dy, kindredRadius, matches, kindred);
  });

  const found: Image[] = [];
  for (let at = 0; at < costs.length && costs[at] < NO_MATCH / 2; at += 4) {
    found.push(cropOf(heap, sources[places[at + 1]], { ...tile, x: places[at + 2], y: places[at + 3] }));
  }
  return found;
}
