import type { Size } from '../../common/geometry';

/** Floats in reading order, with each pixel's channels together. A picture has red, green and blue from 0 to 255. */
export interface Raster extends Size {
  channels: number;
  values: Float32Array;
}

export type Colour = readonly number[];

export const createRaster = ({ width, height }: Size, channels = 3): Raster => ({
  width,
  height,
  channels,
  values: new Float32Array(width * height * channels),
});

export const copyOf = (raster: Raster): Raster => ({ ...raster, values: raster.values.slice() });

function smear({ width, height, channels, values }: Raster, sigma: number, isDown: boolean): void {
  if (sigma < 0.25) return;
  const radius = Math.ceil(2.3 * sigma);
  const taps = Array.from({ length: radius + 1 }, (_, i) => Math.exp(-((i / sigma) ** 2) / 2));
  const total = 2 * taps.reduce((sum, tap) => sum + tap) - 1;
  const source = values.slice();
  const row = width * channels;
  const [step, span] = isDown ? [row, height * row] : [channels, row];
  for (let i = 0; i < values.length; i++) values[i] /= total;
  for (let distance = 1; distance <= radius; distance++) {
    const [weight, shift] = [taps[distance] / total, distance * step];
    for (let start = 0; start < values.length; start += span) {
      const end = start + span;
      const [first, last] = [Math.min(end, start + shift), Math.max(start, end - shift)];
      for (let at = start; at < last; at++) values[at] += weight * source[at + shift];
      for (let at = first; at < end; at++) values[at] += weight * source[at - shift];
      // Beyond an edge, each pixel stands in for its missing neighbour.
      for (let at = start; at < first; at++) values[at] += weight * source[at];
      for (let at = last; at < end; at++) values[at] += weight * source[at];
    }
  }
}

/** A Gaussian blur, in place. */
export function blur(raster: Raster, across: number, down = across): Raster {
  smear(raster, across, false);
  smear(raster, down, true);
  return raster;
}

const mirrored = (place: number, last: number): number =>
  place >= 0 && place <= last ? place : Math.abs(((Math.abs(place) + last) % (2 * last)) - last);

/** Writes the colour at any place to `out` from `at`. The picture is mirrored beyond its edges. */
export function sample(
  picture: Size & { values: ArrayLike<number> },
  x: number,
  y: number,
  out: Float32Array,
  at: number,
): void {
  const { width, height, values } = picture;
  const u = mirrored(x, width - 1.001);
  const v = mirrored(y, height - 1.001);
  const [across, down] = [u - (u | 0), v - (v | 0)];
  const row = 3 * width;
  for (let from = (v | 0) * row + 3 * (u | 0), end = at + 3; at < end; at++, from++) {
    const upper = values[from] + across * (values[from + 3] - values[from]);
    const lower = values[from + row] + across * (values[from + row + 3] - values[from + row]);
    out[at] = upper + down * (lower - upper);
  }
}
