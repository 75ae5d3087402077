import type { PixelLayout } from '../../../common/clip';
import type { Size } from '../../../common/geometry';
import type { Address } from '../../kernels/simd/address';
import { smallLevel } from '../../motion/pyramid';
import { colourPlanes, planesOf } from '../../picture/frame';
import { defineTask } from '../../threads/task';
import { correctKernels, samplePlanes } from '../kernels';

/** A picture on its small level, where 1 is the largest sample: its first plane, and two of colour that are 0 for grey. */
export interface Thumbnail extends Size {
  channels: Float32Array[];
}

/** The samples of black and white in the first plane, where 1 is the largest sample. */
export function rangeOf({ model, fullRange, bits }: PixelLayout): { black: number; white: number } {
  const step = 2 ** (bits - 8) / (2 ** bits - 1);
  return fullRange || model === 'rgb' ? { black: 0, white: 1 } : { black: 16 * step, white: 235 * step };
}

/** 1-2-1 along one axis, whose `length` samples lie `stride` apart. It takes out the aliasing of a box. */
function blurred(values: Float32Array, stride: number, length: number): Float32Array {
  const result = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const place = Math.floor(at / stride) % length;
    result[at] =
      (values[place > 0 ? at - stride : at] +
        2 * values[at] +
        values[place + 1 < length ? at + stride : at]) /
      4;
  }
  return result;
}

export const makeThumbnail = defineTask(
  'correct.thumbnail',
  (heap, { picture, layout }: { picture: Address; layout: PixelLayout }): Thumbnail => {
    const side = 2 ** smallLevel(layout);
    const [width, height] = [Math.ceil(layout.width / side), Math.ceil(layout.height / side)];
    const [means, sums] = [heap.temporary(4 * width * height), heap.temporary(4 * layout.width + 16)];
    const [records, planes] = [samplePlanes(heap, picture, layout), planesOf(layout)];
    const peak = 2 ** layout.bits - 1;
    const channels = [0, 1, 2].map(() => new Float32Array(width * height));
    for (let plane = 0; plane < colourPlanes(layout); plane++) {
      const [across, down] = [side / 2 ** planes[plane].shiftX, side / 2 ** planes[plane].shiftY];
      correctKernels(heap).shrinkPlane(records[plane], across, down, width, height, means, sums);
      const [samples, channel] = [heap.floats(means, width * height), channels[plane]];
      const neutral = 2 ** (layout.bits - 1) / peak;
      for (let at = 0; at < channel.length; at++)
        channel[at] =
          samples[at] / peak - (plane === 0 ? 0 : layout.model === 'rgb' ? channels[0][at] : neutral);
    }
    return {
      width,
      height,
      channels: channels.map((channel) => blurred(blurred(channel, 1, width), width, height)),
    };
  },
);
