import type { Box } from '../../../common/geometry';
import type { Records } from '../../kernels/simd/.cache/bindings';
import type { Heap } from '../../kernels/simd/heap';
import { dataOf, readRecord, RECORD_BYTES } from '../../kernels/simd/records';
import { pictureKernels } from '../../picture/kernels';
import type { View } from './align';
import type { Layers } from './buffers';

/** The weights of the log of the squared error: a least-squares fit to the repairs of painted damage on four clips. */
const FIT = {
  detail: 0.08,
  rimDetail: 0.2,
  rimMismatch: 0.3,
  doubt: 4.36,
  unseen: 0.72,
  size: 0.14,
  bias: -6.2,
};
/** The variance of an error of 10 levels of 255. */
const HALF_SURE = (10 / 255) ** 2;

const logMean = (sum: number, count: number): number => Math.log(sum / Math.max(1, count) + 2e-5);

function talliesOf(heap: Heap, { target, estimate }: Layers, core: Box, views: View[]): Records['Tally'][] {
  const shown = views.slice(0, 4).map(({ image }) => dataOf(image.address));
  const list = heap.temporaryIntegers(shown);
  const [hole, rim] = [0, 1].map(() => heap.fill(heap.temporary(RECORD_BYTES), RECORD_BYTES));
  const { x, y, width, height } = core;
  pictureKernels(heap).tallyEstimate(
    target.address,
    estimate.address,
    x,
    y,
    width,
    height,
    list,
    shown.length,
    hole,
    rim,
  );
  return [hole, rim].map((tally) => readRecord(heap, 'Tally', tally));
}

/** How far a site's guess can be trusted, from the error that is to be expected of it. */
export function confidenceOf(heap: Heap, layers: Layers, core: Box, views: View[]): number {
  const [hole, rim] = talliesOf(heap, layers, core, views);
  const pixels = Math.max(1, hole.pixels);
  const logError =
    FIT.detail * logMean(hole.detail, pixels) +
    FIT.rimDetail * logMean(rim.detail, rim.pixels) +
    FIT.rimMismatch * logMean(rim.mismatch, rim.seen) +
    (FIT.doubt * hole.doubt) / pixels +
    FIT.unseen * (1 - hole.seen / pixels) +
    FIT.size * Math.log(pixels) +
    FIT.bias;
  return HALF_SURE / (HALF_SURE + Math.exp(logError));
}
