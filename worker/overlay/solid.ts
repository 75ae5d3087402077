import { dilated } from '../picture/distance';
import { mean, median } from '../statistics';
import type { Crop, Cropper } from './crop';
import { bitmapOf, componentsOf, valuesIn, type Bitmap } from '../picture/raster';

/** An opaque logo of any colours, told by standing unchanged while the picture around it changes. */
export interface Solid {
  pixels: number[];
  /** The brightness of each. */
  levels: number[];
  /** With their blurred edge. */
  covered: Bitmap;
}

/** The picture must change this much, and the logo by no more than this share of that. */
const LEAST_CHANGE = 0.03;
const STEADY = 0.2;
const FEWEST_PIXELS = 30;
const ALIKE = 0.05;

export function findSolid(samples: Crop[], { heap, box, inside, unit }: Cropper): Solid | undefined {
  const levels = samples[0].luma.map((_, at) => median(samples.map(({ luma }) => luma[at])));
  const change = levels.map((level, at) => mean(samples.map(({ luma }) => Math.abs(luma[at] - level))));
  const usual = median(valuesIn(change, (at) => !inside[at]));
  if (usual < LEAST_CHANGE) return undefined;
  // What goes on beyond the region is a border, or a still part of the picture.
  const pixels = componentsOf(
    bitmapOf(box, (at) => change[at] < STEADY * usual),
    box,
  )
    .filter((piece) => piece.length >= FEWEST_PIXELS * unit ** 2 && piece.every((at) => inside[at]))
    .flat();
  if (pixels.length === 0) return undefined;
  const body = new Uint8Array(inside.length);
  for (const at of pixels) body[at] = 1;
  return { pixels, levels: pixels.map((at) => levels[at]), covered: dilated(heap, body, box, 1.5 * unit) };
}

export const shows = ({ pixels, levels }: Solid, { luma }: Crop): boolean =>
  median(pixels.map((at, i) => Math.abs(luma[at] - levels[i]))) < ALIKE;
