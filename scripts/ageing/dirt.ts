// Damage that is new on every frame of a film.
import type { Place } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { fractal, noise, ramp } from '../../worker/sample/noise';
import type { Chance } from './chance';
import { Matte, placeIn, towards } from './matte';
import type { Colour, Raster } from './raster';

/** Dark on a print, bright from a negative, and tinted where a colour layer is lost. */
export function colourOfDirt(chance: Chance, isColour: boolean): Colour {
  const level = chance.is(0.5) ? chance.scale(4, 50) : 259 - chance.scale(4, 60);
  if (!isColour) return [level, level, level];
  if (chance.is(0.08)) return [0, 1, 2].map(() => chance.between(0, 255));
  const [layer, isAlone] = [chance.below(3), chance.is(0.75)];
  return [0, 1, 2].map((channel) => ((channel === layer) === isAlone ? level : NaN));
}

/** A shape with a ragged outline, or in several pieces if it is `ragged` enough. */
function blot(at: Place, radius: number, ragged: number, chance: Chance): Matte {
  const [angle, stretch, seed] = [chance.angle(), chance.scale(1, 1.5), chance.between(0, 999)];
  const [cos, sin, detail] = [Math.cos(angle), Math.sin(angle), chance.scale(1, 3) / radius];
  const edge = radius * chance.scale(0.5, 1.5);
  return Matte.around(at, 1.9 * radius + 4 + Math.min(14, radius)).draw((x, y) => {
    const u = ((x - at.x) * cos + (y - at.y) * sin) / stretch;
    const v = ((y - at.y) * cos - (x - at.x) * sin) * stretch;
    const depth = 1 - Math.sqrt(u * u + v * v) / radius;
    if (depth < -0.9) return 0;
    return clamp(0.5 + edge * (depth + ragged * fractal(seed + x * detail, y * detail, 4)), 0, 1);
  });
}

export function speck(picture: Raster, colour: Colour, chance: Chance): void {
  const radius = 0.7 + 3 * chance.between() ** 2 + 11 * chance.between() ** 12 + chance.between(0, 1.5);
  const matte = blot(placeIn(picture, chance), radius, chance.scale(0.04, 1.4), chance);
  matte.blurred(chance.between(0.1, 1.3)).cover(picture, colour, chance.between(0.2, 1.1 + radius / 10));
}

/** A hair, or a tangle of lint. */
export function fibre(picture: Raster, colour: Colour, chance: Chance): void {
  const start = placeIn(picture, chance);
  const [length, curl, radius] = [chance.scale(8, 90), chance.scale(0.02, 0.3), chance.scale(0.3, 1.6)];
  const matte = Matte.around(start, length + 5);
  for (let strands = chance.oneOf([1, 1, 2, 3]); strands > 0; strands--) {
    let [at, heading, bend] = [start, chance.angle(), chance.normal(curl)];
    for (let step = 0; step < length; step += 2) {
      const next = towards(at, (heading += bend = 0.85 * bend + chance.normal(curl / 2)), 2);
      matte.stroke(at, next, radius * chance.between(0.7, 1.2));
      at = next;
    }
  }
  matte.blurred(chance.between(0.1, 1.2)).cover(picture, colour, chance.between(0.25, 1.5));
}

/** Mould and mottle, which are swarms of motes; or cinch marks, which are bundles of broken lines. */
export function cluster(picture: Raster, colour: Colour, chance: Chance): void {
  const [middle, radius] = [placeIn(picture, chance), chance.scale(7, 42)];
  const matte = Matte.around(middle, 4 * radius);
  const near = (centre: Place, spread: number): Place =>
    towards(centre, chance.angle(), Math.abs(chance.normal(spread)));
  const mote = (at: Place, size: number): unknown =>
    matte.stroke(at, at, size * chance.scale(0.3, 1.6), chance.between(0.3, 1));
  const size = chance.scale(0.4, 1.1);
  if (chance.is(0.35)) {
    const [heading, fan] = [chance.angle(), chance.scale(0.1, 1)];
    chance.times(radius * chance.scale(0.3, 1.2), () => {
      const [start, angle, length] = [
        near(middle, radius),
        heading + chance.normal(fan),
        chance.scale(8, 60),
      ];
      for (let step = -length / 2; step < length / 2; step += chance.scale(0.4, 2.5))
        mote(towards(start, angle, step), 0.8 * size);
    });
  } else {
    const density = chance.scale(0.15, 2.2);
    chance.times(9, () => {
      const clump = near(middle, 0.7 * radius);
      chance.times((density * radius * radius) / 6, () => mote(near(clump, 0.7 * radius), size));
    });
  }
  matte.blurred(chance.between(0.3, 0.8)).cover(picture, colour, chance.between(0.4, 1.3));
}

/** A stain or lost emulsion, uneven inside, and often with a glow and a rim of the other polarity. */
export function stain(picture: Raster, colour: Colour, chance: Chance): void {
  const radius = chance.scale(13, 85);
  const [seed, uneven] = [chance.between(0, 999), chance.between(0, 1.3)];
  const matte = blot(placeIn(picture, chance), radius, chance.scale(0.3, 1.8), chance)
    .draw(
      (x, y, opacity) =>
        opacity && opacity * clamp(0.9 + uneven * noise(seed + x / radius, y / radius), 0.1, 1),
    )
    .blurred(chance.scale(0.3, 2));
  if (chance.is(0.55)) matte.blurred(chance.between(2, 6)).cover(picture, colour, chance.between(0.2, 0.7));
  if (chance.is(0.55)) {
    const grain = chance.between(2.5, 7);
    const rim = matte
      .blurred(chance.between(1.5, 4))
      .draw((x, y, opacity) => opacity && opacity * ramp(-0.1, 0.35, noise(seed + x / grain, y / grain)));
    rim.cover(
      picture,
      colour.map((level) => 255 - level),
      chance.between(1, 3),
    );
  }
  matte.cover(picture, colour, chance.between(0.35, 2.3));
}
