import { Chance } from './chance';
import { blur, createRaster, type Raster } from './raster';

const FIELD = { width: 1024, height: 640 };
const fields = new Map<number, Float32Array>();

/** Noise of unit deviation, large enough to be cut anew for every picture. */
function noiseField(size: number): Float32Array {
  const known = fields.get(size);
  if (known) return known;
  const [field, chance] = [createRaster(FIELD, 1), new Chance(1)];
  field.values.forEach((_, i) => (field.values[i] = chance.normal(1)));
  const { values } = blur(field, size);
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
  fields.set(
    size,
    values.map((value) => value / deviation),
  );
  return noiseField(size);
}

/** What one stock and one scanner do to every picture. */
export interface Stock {
  softness: number;
  flicker: number;
  /** In levels of 255: what all channels share, and what each has of its own. */
  grain: number;
  colourGrain: number;
  grainSize: number;
}

export const someStock = (chance: Chance, isColour: boolean): Stock => ({
  softness: chance.is(0.3) ? 0 : chance.scale(0.35, 1.1),
  flicker: chance.is(0.25) ? 0 : chance.scale(0.005, 0.06),
  grain: chance.is(0.12) ? 0 : chance.scale(1.2, 8),
  colourGrain: isColour && chance.is(0.3) ? chance.scale(0.7, 5) : 0,
  grainSize: chance.oneOf([0, 0.5, 0.6, 0.7, 0.9, 1.3]),
});

/** Softens a picture, and adds flicker and grain, in place. */
export function expose(picture: Raster, stock: Stock, chance: Chance): void {
  const { width, height, values } = blur(picture, stock.softness);
  const field = noiseField(stock.grainSize);
  const [gain, fog] = [1 + chance.normal(stock.flicker), chance.normal(30 * stock.flicker)];
  const [tiltX, tiltY] = [chance.normal(stock.flicker / width), chance.normal(stock.flicker / height)];
  const [shared, ...own] = [0, 1, 2, 3].map(() => chance.below(field.length));
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const place = y * FIELD.width + x;
      const light = gain + tiltX * (x - width / 2) + tiltY * (y - height / 2);
      const grain = fog + stock.grain * field[(shared + place) % field.length];
      for (let channel = 0; channel < 3; channel++, at++)
        values[at] =
          light * values[at] +
          grain +
          (stock.colourGrain && stock.colourGrain * field[(own[channel] + place) % field.length]);
    }
  }
}
