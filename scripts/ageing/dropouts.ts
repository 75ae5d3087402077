// Damage that tape does to a frame, or to one of its fields.
import type { Size } from '../../common/geometry';
import { ramp } from '../../worker/sample/noise';
import type { Chance } from './chance';
import { colourOfDirt } from './dirt';
import { Matte, placeIn } from './matte';
import type { Raster } from './raster';

/** An analogue dropout: a line or a few, which starts sharply and may fade out. */
export function comet(frame: Raster, row: number, isInterlaced: boolean, chance: Chance): void {
  const [start, length, tail] = [
    chance.between(-20, frame.width),
    chance.scale(2, 120),
    chance.scale(1.5, 35),
  ];
  const [level, strength, onset] = [
    chance.is(0.65) ? chance.between(215, 255) : chance.between(0, 30),
    chance.between(0.35, 1.1),
    chance.between(1, 4),
  ];
  for (let line = chance.oneOf([1, 1, 1, 1, 2, 3]) - 1; line >= 0; line--) {
    new Matte({ x: start - 3, y: row + line * (isInterlaced ? 2 : 1), width: length + 5 * tail, height: 0 })
      .draw((x) => ramp(0, onset, x - start) * Math.exp(-Math.max(0, x - start - length) / tail))
      .cover(frame, [level, level, level], strength);
  }
}

/** A band of whole rows, in up to two frames running. */
export function band(frames: Raster[], chance: Chance): void {
  const { width } = frames[0];
  const { x, y } = placeIn(frames[0], chance);
  const matte = new Matte({
    x: x - width / 2,
    y,
    width: chance.scale(width / 6, width),
    height: chance.scale(2, 24),
  }).draw(() => 1);
  const [colour, strength] = [colourOfDirt(chance, false), chance.between(0.5, 1.4)];
  for (const frame of frames.slice(0, chance.oneOf([1, 2]))) matte.cover(frame, colour, strength);
}

/** A digital dropout: a macroblock that is decoded with a wrong mean and wrong coefficients. */
export function macroblock(frame: Raster, { width, height }: Size, chance: Chance): void {
  const place = placeIn(frame, chance);
  const [left, top] = [width * Math.floor(place.x / width), height * Math.floor(place.y / height)];
  const [tint, lift, ripple] = [
    chance.scale(8, 70),
    chance.normal(30),
    chance.is(0.25) ? 0 : chance.between(0, 80),
  ];
  const first = 3 * (Math.floor(place.y) * frame.width + Math.floor(place.x));
  const mean = [0, 1, 2].map((channel) => frame.values[first + channel] + lift + chance.normal(tint));
  const isPatchy = chance.is(0.3);
  for (let y = top; y < top + height; y += 8) {
    for (let x = left; x < left + width; x += 8) {
      const [across, down, own] = [chance.below(5), chance.below(5), isPatchy ? chance.normal(25) : 0];
      const wave = (offset: number, order: number): number =>
        Math.cos((Math.PI * order * (offset + 0.5)) / 8);
      new Matte({ x, y, width: 7, height: 7 })
        .draw(() => 1)
        .cover(frame, (u, v) =>
          mean.map((level) => level + own + ripple * wave(u - x, across) * wave(v - y, down)),
        );
    }
  }
}
