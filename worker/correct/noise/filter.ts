import type { Method } from '../../../common/settings';
import type { Address } from '../../kernels/simd/address';
import { algebraOf } from '../../kernels/simd/algebra';
import type { Heap } from '../../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../../kernels/simd/records';
import { Shrinker } from '../../kernels/simd/shrinker';
import { reserveTensor, sliceAt } from '../../kernels/tensor';
import { imageBytes, type Image } from '../../picture/image';
import { denoiseKernels } from '../kernels';
import type { Effort } from './effort';
import { COLOUR_WEIGHT, noiseEdges, TABLE_LEVELS, TILE, type Tables } from './tables';
import type { Tube } from './tube';

// An aligned tube is of low rank, and noise is not (Ji and others). The first pass takes the tube's mean, and for each
// tile the quaternion matrix of what each picture adds to it. The solver's Y step shrinks that matrix to what motion
// has not explained, and a hard threshold in the DCT clears the mean. Their sum is the pilot of the second pass, which
// averages each DCT coefficient over the pictures that agree with the pilot, and applies its Wiener filter.

export interface Filtering {
  tables: Tables;
  method: Method;
  effort: Effort;
}

/** The modes of `filterBlocks`. */
const [THRESHOLD, AVERAGE, WIENER] = [0, 1, 2];

/** The baselines shrink each channel's real matrix by itself. */
export const isByChannel = (method: Method): boolean => method === 'nttnn' || method === 'tnn';

function recordOf(heap: Heap, { levels, spectrum, reciprocal, weights }: Tables): Address {
  return writeRecord(heap, 'NoiseTables', heap.temporary(RECORD_BYTES), {
    levelCount: TABLE_LEVELS,
    colourWeight: COLOUR_WEIGHT,
    levels: heap.temporaryFloats(levels),
    spectrum: heap.temporaryFloats(spectrum),
    reciprocal: heap.temporaryFloats(reciprocal),
    weights: heap.temporaryFloats(weights),
  });
}

/** Sets `result` to the tube's first picture without its noise. */
export function filterTube(
  heap: Heap,
  tube: Tube,
  { tables, method, effort }: Filtering,
  result: Image,
): void {
  const { filterBlocks, splitTube, addResidual } = denoiseKernels(heap);
  const [[own], slices] = [tube.images, tube.images.length];
  heap.scope(() => {
    const noise = recordOf(heap, tables);
    const scratch = heap.temporary(imageBytes(own) + 16 * own.width * (8 * slices + 25) + 4096);
    const filter = (mode: number, pilot: Address, output: Address): void =>
      filterBlocks(mode, tube.address, pilot, noise, effort.step, output, scratch);
    if (method === 'guess') return filter(AVERAGE, dataOf(own.address), dataOf(result.address));

    const tiles = (own.width * own.height) / TILE ** 2;
    const parts = isByChannel(method) ? 1 : 4;
    const edges = noiseEdges(tables, slices);
    const thresholds = parts === 1 ? edges : [Math.hypot(...edges)];
    const shape = { rows: slices, columns: TILE ** 2, parts } as const;
    const matrices = reserveTensor((bytes) => heap.temporary(bytes), shape, tiles * thresholds.length);
    const [mean, pilot, units] = [
      dataOf(result.address),
      heap.temporary(imageBytes(own)),
      heap.temporary(16 * tiles),
    ];
    const matrixBytes = 4 * matrices.length;
    splitTube(tube.address, noise, mean, matrices.address, matrixBytes, parts, units);
    const shrinker = new Shrinker(heap, algebraOf(heap), shape);
    for (let matrix = 0; matrix < matrices.slices; matrix++) {
      // Only the picture's own row is read again.
      const slice = sliceAt(matrices, matrix);
      if (!shrinker.shrink(slice, thresholds[matrix % thresholds.length], 'garrote', 1))
        heap.fill(slice, 4 * parts * TILE ** 2);
    }
    filter(THRESHOLD, mean, pilot);
    addResidual(tube.address, matrices.address, matrixBytes, parts, units, pilot);
    for (let pass = 0; pass < effort.passes; pass++) {
      if (pass > 0) heap.copy(pilot, dataOf(result.address), 16 * own.width * own.height);
      filter(WIENER, pilot, dataOf(result.address));
    }
  });
}
