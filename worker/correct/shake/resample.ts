import type { PixelLayout } from '../../../common/clip';
import type { Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../../kernels/simd/records';
import { planesOf } from '../../picture/frame';
import { storedFrame } from '../../picture/record';
import { defineTask } from '../../threads/task';
import { correctKernels, samplePlanes } from '../kernels';
import { fillEdge, type EdgeTile } from './edges';
import { onPlane, type Placement } from './placement';

/** As in assembly/correct/resample.ts. */
const PHASES = 128;

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** Lanczos' filter of four lobes. */
const TAPS = Array.from({ length: PHASES }, (_, phase) => {
  const taps = [-3, -2, -1, 0, 1, 2, 3, 4].map(
    (at) => sinc(at - phase / PHASES) * sinc((at - phase / PHASES) / 4),
  );
  const sum = taps.reduce((total, tap) => total + tap);
  return taps.map((tap) => tap / sum);
}).flat();

interface Order {
  source: Address;
  result: Address;
  layout: PixelLayout;
  placement: Placement;
  edges: (EdgeTile & { picture: Address })[];
}

function resample(heap: Heap, { source, result, layout, placement, edges }: Order): void {
  const [from, to] = [source, result].map((picture) => samplePlanes(heap, picture, layout));
  const taps = heap.temporaryFloats(TAPS);
  planesOf(layout).forEach((plane, index) => {
    const map = onPlane(placement, plane);
    const ringRows = 2 ** Math.ceil(Math.log2(Math.abs(map.yx) * (plane.width + 8) + 12));
    // An odd number of cache lines keeps a column's taps in different sets.
    const ringStride = 64 * (Math.ceil(plane.width / 16) | 1);
    const [line, ring] = [heap.temporary(4 * (plane.width + 32)), heap.temporary(ringRows * ringStride)];
    const fields = { ...map, taps, line, ring, ringRows, ringStride };
    const record = writeRecord(heap, 'Resampling', heap.temporary(RECORD_BYTES), fields);
    correctKernels(heap).resamplePlane(from[index], record, to[index]);
  });
  const frame = storedFrame(heap, result, layout);
  for (const tile of edges) fillEdge(frame, storedFrame(heap, tile.picture, layout), layout, placement, tile);
}

export const resamplePicture = defineTask('correct.resample', resample);
