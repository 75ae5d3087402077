import { transposed } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import { advanced, type Address } from '../../kernels/simd/address';
import type { Heap } from '../../kernels/simd/heap';
import { STEP, type Plane } from '../../motion/plane';
import { BORDER } from '../../motion/pyramid';
import { detectKernels } from '../kernels';

/** A frame cut into horizontal strips, each averaged to one row: grain fades, and upright lines remain. */
export interface Strips {
  count: number;
  width: number;
  height: number;
  /** The widest line that counts as a scratch. */
  widest: number;
  /** Floats from one strip to the next, here and in `Ridges`. Both may be read `margin` beyond either side. */
  stride: number;
  margin: number;
  address: Address;
  profiles: Float32Array;
}

/** A straight path down the strips along which they are brighter (`sign` 1) or darker (−1) than on both sides. */
export interface Ridge {
  sign: number;
  /** In each strip: the path's column, and how clear the ridge is there, from 0 to 1. */
  columns: number[];
  clarity: number[];
}

/** A scratch leans by no more than this: about two degrees. */
const STEEPEST = 0.035;
const FAINT = 3 * STEP;
/** The mean clarity down the whole picture that makes a path worth measuring. */
const LEAST_CLARITY = 0.3;
const MOST_RIDGES = 24;

/** For level lines, the strips are those of the transposed frame. */
export function stripsOf(heap: Heap, plane: Plane, isLevel: boolean): Strips {
  const { width, height } = isLevel ? transposed(plane) : plane;
  const average = detectKernels(heap)[isLevel ? 'averageColumns' : 'averageRows'];
  const count = Math.min(height, clamp(Math.round(height / 10), 12, 32));
  const margin = 2 * BORDER + Math.ceil(STEEPEST * height);
  const stride = width + 2 * margin;
  const address = heap.temporary(4 * stride * count);
  const profiles = heap.floats(address, stride * count).fill(0);
  for (let strip = 0; strip < count; strip++) {
    const [top, bottom] = [strip, strip + 1].map((edge) => Math.round((edge * height) / count));
    average(plane.record, top, bottom, advanced(address, 4 * (strip * stride + margin - BORDER)));
  }
  return { count, width, height, widest: clamp(height / 50, 6, 13), stride, margin, address, profiles };
}

/** The clearest paths of one sign. */
export function ridgesOf(heap: Heap, strips: Strips, sign: number): Ridge[] {
  const { measureClarity, sumAlong } = detectKernels(heap);
  const { count, width, height, widest, stride, margin } = strips;
  const map = heap.temporary(4 * stride * count);
  const clarity = heap.floats(map, stride * count).fill(0);
  for (let at = 4 * margin; at < clarity.byteLength; at += 4 * stride)
    measureClarity(advanced(strips.address, at), width, sign, widest > 7 ? 8 : 4, FAINT, advanced(map, at));

  const [sumsAt, driftsAt] = [heap.temporary(4 * width), heap.temporary(4 * width)];
  const [sums, drifts] = [heap.floats(sumsAt, width).fill(0), heap.floats(driftsAt, width)];
  sumAlong(advanced(map, 4 * margin), stride, count, width, 0, sumsAt, driftsAt);
  const step = 2 + Math.floor(height / 500);
  for (let drift = step; drift <= STEEPEST * height; drift += step) {
    for (const side of [-1, 1])
      sumAlong(advanced(map, 4 * margin), stride, count, width, side * drift, sumsAt, driftsAt);
  }

  const peaks: number[] = [];
  for (let x = 2; x < width - 2; x++) {
    const sum = sums[x];
    if (
      sum > LEAST_CLARITY * count &&
      sum > Math.max(sums[x - 2], sums[x - 1]) &&
      sum >= Math.max(sums[x + 1], sums[x + 2])
    )
      peaks.push(x);
  }
  peaks.sort((a, b) => sums[b] - sums[a]);
  return peaks.slice(0, MOST_RIDGES).map((x) => {
    const columns: number[] = [];
    for (let strip = 0; strip < count; strip++)
      columns.push(x + Math.round(drifts[x] * ((strip + 0.5) / count - 0.5)));
    return {
      sign,
      columns,
      clarity: columns.map((column, strip) => clarity[strip * stride + margin + column]),
    };
  });
}
