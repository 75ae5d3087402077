import type { Place } from '../../common/geometry';
import { lerp } from '../../worker/sample/noise';
import type { Chance } from '../ageing/chance';
import { placeIn, towards } from '../ageing/matte';
import { sample, type Colour, type Raster } from '../ageing/raster';
import type { CleanClip } from './clips';

/** Draws on a picture at a time, in frames. */
export type Thing = (picture: Raster, time: number) => void;

/** What the things of one scene share. */
export interface Stage {
  first: Raster;
  clips: CleanClip[];
  /** How the background moves in each frame. */
  drift: Place;
  /** The share of a frame's time for which the shutter is open. */
  shutter: number;
  chance: Chance;
}

/** The colour at a place on a thing. The next call overwrites it. */
export type Paint = (x: number, y: number) => ArrayLike<number>;

export function someColour(chance: Chance): Colour {
  const level = chance.is(0.55) ? chance.oneOf([25, 230]) + chance.normal(15) : chance.between(0, 255);
  const tint = chance.is(0.5) ? 4 : 50;
  return [0, 1, 2].map(() => level + chance.normal(tint));
}

export function skinColour(chance: Chance): Colour {
  const level = chance.between(70, 235);
  return [level, level * chance.between(0.65, 0.8), level * chance.between(0.5, 0.7)];
}

/** A colour, mixed with a piece of some clip. */
export function paintOf({ clips, chance }: Stage, colour: Colour, share = chance.scale(0.08, 1)): Paint {
  const clip = chance.oneOf(clips);
  const source = { ...clip, values: chance.oneOf(clip.frames) };
  const [from, scale, pixel] = [placeIn(clip, chance), chance.scale(0.8, 3), new Float32Array(3)];
  return (x, y) => {
    sample(source, from.x + scale * x, from.y + scale * y, pixel, 0);
    for (let channel = 0; channel < 3; channel++)
      pixel[channel] = lerp(colour[channel], pixel[channel], share);
    return pixel;
  };
}

/** A straight flight through a place at time 0, bent by a steady pull. */
export function flight(
  through: Place,
  speed: number,
  pull: number,
  heading: number,
): (time: number) => Place {
  return (time) => {
    const { x, y } = towards(through, heading, speed * time);
    return { x, y: y + pull * time * time };
  };
}
