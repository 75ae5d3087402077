import { blur, createRaster, sample, type Raster } from '../../../scripts/ageing/raster';
import { Heap } from '../../../worker/kernels/simd/heap';
import { dilated } from '../../../worker/picture/distance';
import { bitmapOf } from '../../../worker/picture/raster';
import { mean } from '../../../worker/statistics';

export interface Outcome {
  truth: Raster[];
  worn: Raster[];
  result: Raster[];
  /** Above 0 where the user would paint. */
  marked?: Raster[];
}

export interface Measure {
  unit: string;
  of(outcome: Outcome): number;
}

/** An error of this many levels, blurred by a pixel, is lost in the grain. */
const UNSEEN = 4;
/** A picture is sound this many pixels from any damage that shows. */
const MARGIN = 4;

function sum(values: Float32Array, skipped?: Uint8Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) if (!skipped?.[at]) total += values[at];
  return total;
}

/** For each pixel, by how many levels its error can be seen. */
function visibleError(picture: Raster, truth: Raster): Float32Array {
  const { values } = createRaster(picture);
  for (let at = 0; at < values.length; at++) values[at] = picture.values[at] - truth.values[at];
  blur({ ...picture, values }, 1);
  const errors = new Float32Array(values.length / 3);
  for (let at = 0; at < values.length; at += 3)
    errors[at / 3] =
      Math.max(UNSEEN, Math.abs(values[at]), Math.abs(values[at + 1]), Math.abs(values[at + 2])) - UNSEEN;
  return errors;
}

const known = new WeakMap<Raster[], Float32Array[]>();

export function errorsOf(pictures: Raster[], truth: Raster[]): Float32Array[] {
  if (!known.has(pictures))
    known.set(
      pictures,
      pictures.map((picture, i) => visibleError(picture, truth[i])),
    );
  return known.get(pictures)!;
}

const meanError = (pictures: Raster[], truth: Raster[]) =>
  mean(errorsOf(pictures, truth).map((errors) => sum(errors)));

export const left: Measure = {
  unit: '% left',
  of: ({ truth, worn, result }) => (100 * meanError(result, truth)) / meanError(worn, truth),
};

const heap = new Heap();

/** The part of what is left that lies where the picture was sound. */
export const harm: Measure = {
  unit: '% harm',
  of({ truth, worn, result }) {
    const before = errorsOf(worn, truth);
    const harms = errorsOf(result, truth).map((after, i) =>
      sum(
        after,
        dilated(
          heap,
          bitmapOf(truth[i], (at) => before[i][at] > 0),
          truth[i],
          MARGIN,
        ),
      ),
    );
    return (100 * mean(harms)) / meanError(worn, truth);
  },
};

function psnr(pictures: Raster[], truth: Raster[], marked?: Raster[]): number {
  let [squares, count] = [0, 0];
  pictures.forEach(({ values }, i) => {
    for (let at = 0; at < values.length; at++) {
      if (marked && !marked[i].values[Math.floor(at / 3)]) continue;
      squares += (values[at] - truth[i].values[at]) ** 2;
      count++;
    }
  });
  return 10 * Math.log10((255 ** 2 * count) / squares);
}

export const inside: Measure = { unit: 'dB', of: ({ truth, result, marked }) => psnr(result, truth, marked) };

export const gain: Measure = {
  unit: 'dB gained',
  of: ({ truth, worn, result }) => psnr(result, truth) - psnr(worn, truth),
};

/** How far a picture lies from its truth, by Lucas and Kanade's method. */
function shiftOf(picture: Raster, truth: Raster): number[] {
  const [moved, still] = [picture, truth].map((raster) =>
    blur({ ...raster, values: raster.values.slice() }, 2.5),
  );
  const { width, height, values } = still;
  const [shift, pixel] = [[0, 0], new Float32Array(3)];
  for (let step = 0; step < 12; step++) {
    let [xx, xy, yy, xe, ye] = [1e-9, 0, 1e-9, 0, 0];
    for (let y = height >> 3; y < 0.87 * height; y += 3) {
      for (let x = width >> 3; x < 0.87 * width; x += 3) {
        const green = 3 * (y * width + x) + 1;
        const dx = (values[green + 3] - values[green - 3]) / 2;
        const dy = (values[green + 3 * width] - values[green - 3 * width]) / 2;
        sample(moved, x + shift[0], y + shift[1], pixel, 0);
        const error = values[green] - pixel[1];
        [xx, xy, yy, xe, ye] = [xx + dx * dx, xy + dx * dy, yy + dy * dy, xe + dx * error, ye + dy * error];
      }
    }
    shift[0] += (yy * xe - xy * ye) / (xx * yy - xy * xy);
    shift[1] += (xx * ye - xy * xe) / (xx * yy - xy * xy);
  }
  return shift;
}

/** The change of that shift from frame to frame. A slow drift is no shake. */
function shakeOf(pictures: Raster[], truth: Raster[]): number {
  const shifts = pictures.map((picture, i) => shiftOf(picture, truth[i]));
  return Math.sqrt(
    mean(shifts.slice(1).map(([x, y], i) => (x - shifts[i][0]) ** 2 + (y - shifts[i][1]) ** 2)),
  );
}

export const shake: Measure = {
  unit: '% left',
  of: ({ truth, worn, result }) => (100 * shakeOf(result, truth)) / shakeOf(worn, truth),
};
