import type { PixelLayout } from '../../common/clip';
import type { Address, Heap } from '../kernels/simd/heap';
import { RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { frameBytes, planesOf, type Frame } from './frame';

const MODELS = { grey: 0, yuv: 1, rgb: 2 };

/** Copies a frame into a new block of the heap, behind the `Picture` record by which kernels read it. */
export function storePicture(heap: Heap, frame: Frame, layout: PixelLayout): Address {
  const picture = heap.allocate(RECORD_BYTES + frameBytes(layout));
  const [first, second = first, third = first] = planesOf(layout);
  const planes = [first, second, third].map(({ offset }) => picture + RECORD_BYTES + offset);
  const { width, height, model, bits } = layout;
  storedFrame(heap, picture, layout).set(frame);
  return writeRecord(heap, picture, [
    width,
    height,
    MODELS[model],
    bits,
    second.shiftX,
    second.shiftY,
    second.width,
    ...planes,
  ]);
}

export function storedFrame(heap: Heap, picture: Address, layout: PixelLayout): Frame {
  return heap.bytes(picture + RECORD_BYTES, frameBytes(layout));
}
