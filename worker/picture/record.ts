import type { PixelLayout } from '../../common/clip';
import { advanced, type Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { dataOf, RECORD_BYTES, writeRecord } from '../kernels/simd/records';
import { frameBytes, planesOf, type Frame } from './frame';

const MODELS = { grey: 0, yuv: 1, rgb: 2 };

/** A new block of the heap with room for a frame, behind the `Picture` record by which kernels read it. */
export function createPicture(heap: Heap, layout: PixelLayout): Address {
  const picture = heap.allocate(RECORD_BYTES + frameBytes(layout));
  const [first, second = first, third = first] = planesOf(layout);
  const { width, height, model, bits } = layout;
  return writeRecord(heap, 'Picture', picture, {
    width,
    height,
    model: MODELS[model],
    bits,
    shiftX: second.shiftX,
    shiftY: second.shiftY,
    chromaWidth: second.width,
    first: advanced(dataOf(picture), first.offset),
    second: advanced(dataOf(picture), second.offset),
    third: advanced(dataOf(picture), third.offset),
  });
}

export function storePicture(heap: Heap, frame: Frame, layout: PixelLayout): Address {
  const picture = createPicture(heap, layout);
  storedFrame(heap, picture, layout).set(frame);
  return picture;
}

export function storedFrame(heap: Heap, picture: Address, layout: PixelLayout): Frame {
  return heap.bytes(dataOf(picture), frameBytes(layout));
}
