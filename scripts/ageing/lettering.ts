import type { Place } from '../../common/geometry';
import type { Chance } from './chance';
import { Matte } from './matte';

/** The ends of a letter's strokes, in a square of side 1. */
export type Letter = Place[][];

export const someLetter = (chance: Chance): Letter =>
  Array.from({ length: 4 }, () => [0, 1].map(() => ({ x: 0.3 * chance.below(3), y: 0.5 * chance.below(3) })));

/** A line of letters, each `size` high, with strokes of this radius. */
export function lettering(letters: Letter[], { x, y }: Place, size: number, radius: number): Matte {
  const margin = radius + 4;
  const matte = new Matte({
    x: x - margin,
    y: y - margin,
    width: letters.length * size + 2 * margin,
    height: size + 2 * margin,
  });
  letters.forEach((letter, i) => {
    for (const ends of letter) {
      const [from, to] = ends.map((end) => ({ x: x + size * (i + end.x), y: y + size * end.y }));
      matte.stroke(from, to, radius);
    }
  });
  return matte;
}
