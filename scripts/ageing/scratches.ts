import { clamp } from '../../common/numbers';
import { noise } from '../../worker/sample/noise';
import type { Chance } from './chance';
import { Matte } from './matte';
import type { Colour, Raster } from './raster';

/** Lays one scratch along some of the pictures, and draws it on `labels` too. It is upright, unless the film was scanned sideways. */
export function scratch(
  pictures: Raster[],
  labels: Raster[],
  colour: Colour,
  isSideways: boolean,
  chance: Chance,
): void {
  const { width, height } = pictures[0];
  const [breadth, length] = isSideways ? [height, width] : [width, height];
  const [half, lobes, depth] = [
    chance.scale(0.45, 2.2),
    chance.is(0.5) ? chance.between(0, 0.35) : 0,
    chance.scale(isSideways ? 0.3 : 0.12, 1.1),
  ];
  const isGouge = chance.is(0.15);
  const [lean, wander] = [chance.normal(chance.is(0.8) ? 0.004 : 0.015), chance.scale(0.1, 1.3)];
  // A scratch that neither trembles nor flickers on a picture at rest is a part of that picture, for all that can be seen.
  const [broken, period] = [
    isGouge || (wander > 0.4 && chance.is(0.4)) ? 0.05 : chance.between(0.3, 1.1),
    chance.scale(12, 70),
  ];
  const [top, bottom] = chance.is(0.8)
    ? [0, length]
    : [chance.between(-0.3, 0.4) * length, chance.between(0.6, 1.3) * length];
  const first = chance.is(0.55) ? 0 : chance.below(pictures.length) - 1;
  const end = first === 0 ? pictures.length : first + 2 + chance.below(6);
  let place = chance.between(0, breadth);
  for (let index = Math.max(0, first); index < Math.min(end, pictures.length); index++) {
    place += chance.normal(isGouge ? 0.3 + wander / 2 : wander);
    const [seed, reach] = [chance.between(0, 999), 5 * half + Math.abs(lean) * length + 1];
    const band = isSideways
      ? { x: top, y: place - reach, width: bottom - top, height: 2 * reach }
      : { x: place - reach, y: top, width: 2 * reach, height: bottom - top };
    const matte = new Matte(band).draw((x, y) => {
      const along = isSideways ? x : y;
      const across = Math.abs((isSideways ? y : x) - place - lean * along) / half;
      if (across > 5) return 0;
      if (isGouge) return clamp(half * (1.3 - across) + 0.8, 0, 1);
      const profile = Math.exp(-(across ** 2) / 2) - lobes * Math.exp(-((across - 2.4) ** 2) / 2);
      return depth * profile * Math.max(0, 0.85 + broken * noise(seed, along / period));
    });
    matte.cover(pictures[index], colour);
    matte.blurred(1).cover(labels[index], [1], 1000);
  }
}
