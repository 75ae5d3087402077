import type { PixelLayout } from '../../../common/clip';
import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { finishPyramid, startPyramid, type Pyramid } from '../../motion/pyramid';
import { storePicture } from '../../picture/record';
import type { Planes } from '../../solver/problem';
import { defineTask } from '../../threads/task';

function greyPicture(heap: Heap, { rows, columns, values }: Planes, slice: number, isRgb: boolean): Address {
  const pixels = rows * columns;
  const channels = heap.floats(advanced(values, 12 * pixels * slice), 3 * pixels);
  const luma = new Uint16Array(pixels);
  for (let i = 0; i < pixels; i++) {
    const value = isRgb
      ? (channels[i] + 2 * channels[pixels + i] + channels[2 * pixels + i]) / 4
      : channels[i];
    luma[i] = 65535 * Math.min(1, Math.max(0, value));
  }
  const layout: PixelLayout = {
    width: columns,
    height: rows,
    model: 'grey',
    bits: 16,
    chromaShiftX: 0,
    chromaShiftY: 0,
    alpha: false,
    matrix: 'bt709',
    fullRange: true,
    scan: 'progressive',
  };
  return storePicture(heap, new Uint8Array(luma.buffer), layout);
}

/** The pyramid of one slice of the estimate, in which every pixel counts as known. */
export const pyramidOfSlice = defineTask(
  'scatter.pyramid',
  (heap, order: { planes: Planes; slice: number; isRgb: boolean; pyramid: Pyramid }) => {
    const size = { width: order.planes.columns, height: order.planes.rows };
    const picture = greyPicture(heap, order.planes, order.slice, order.isRgb);
    startPyramid(heap, order.pyramid, picture, size);
    finishPyramid(heap, order.pyramid, size);
    heap.free(picture);
  },
);
