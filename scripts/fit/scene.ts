import type { Size } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import type { Chance } from '../ageing/chance';
import { towards } from '../ageing/matte';
import { blur, createRaster, sample, type Raster } from '../ageing/raster';
import type { CleanClip } from './clips';
import { addThings } from './things';

export const SCENE_SIZE: Size = { width: 320, height: 256 };

/** What the scenes of one fitting are made from. */
export interface Material {
  clips: CleanClip[];
  /** How many a scene has on average. */
  balls: number;
}

/** A long clip has more to show than a short one, or a photograph. */
function someClip(clips: CleanClip[], chance: Chance): CleanClip {
  const weightOf = ({ frames }: CleanClip): number => Math.sqrt(Math.min(150, frames.length));
  let left = chance.between(
    0,
    clips.reduce((sum, clip) => sum + weightOf(clip), 0),
  );
  return clips.find((clip) => (left -= weightOf(clip)) <= 0) ?? clips[0];
}

/** Changes the colours, so that a few clips stand for many. */
function gradeOf(chance: Chance, isColour: boolean): (picture: Raster) => void {
  const [order, gain, saturation] = [
    chance.is(0.5) ? 0 : chance.below(3),
    chance.scale(0.7, 1.6),
    isColour ? chance.scale(0.6, 2.2) : 0,
  ];
  const [sign, middle] = [chance.is(0.12) ? -1 : 1, chance.between(95, 160)];
  const cast = [0, 1, 2].map(() => middle + (isColour ? chance.normal(14) : 0));
  const sources = [0, 1, 2].map((channel) => (channel + order) % 3);
  return ({ values }) => {
    const pixel = new Float32Array(3);
    for (let at = 0; at < values.length; at += 3) {
      const grey = (values[at] + values[at + 1] + values[at + 2]) / 3;
      for (let channel = 0; channel < 3; channel++) pixel[channel] = values[at + sources[channel]];
      for (let channel = 0; channel < 3; channel++)
        values[at + channel] = clamp(
          cast[channel] + sign * gain * (grey - 120 + saturation * (pixel[channel] - grey)),
          2,
          253,
        );
    }
  };
}

/** A stretch of a clip, at any speed, through a camera of its own that pans, turns and zooms. */
export function sceneOf(
  { clips, balls }: Material,
  length: number,
  isColour: boolean,
  chance: Chance,
): Raster[] {
  const clip = someClip(clips, chance);
  const pace = Math.min(
    chance.oneOf([0, 1, 1, 1, 1, 2, 2, 3, 5]),
    Math.floor((clip.frames.length - 1) / length),
  );
  const start = chance.below(clip.frames.length - pace * (length - 1));
  const isReversed = chance.is(0.5);
  const isMoving = chance.is(pace > 0 ? 0.6 : 0.85);
  const drift = towards(
    { x: 0, y: 0 },
    chance.is(0.6) ? chance.oneOf([0, Math.PI]) + chance.normal(0.2) : chance.angle(),
    isMoving ? chance.scale(0.3, 20) : 0,
  );
  const [turn, zoom, shear] = [0.008, 0.012, 0.015].map((deviation) =>
    isMoving && chance.is(0.4) ? chance.normal(deviation) : 0,
  );
  const [scale, weave, mirror] = [
    chance.scale(0.8, 1.8),
    chance.is(0.5) ? chance.scale(0.1, 1.2) : 0,
    chance.oneOf([-1, 1]),
  ];
  const tilt = chance.oneOf([0, 0, 0, Math.PI / 2, chance.angle()]);
  const middle = { x: clip.width * chance.between(0.35, 0.65), y: clip.height * chance.between(0.35, 0.65) };
  const [pull, shutter] = [isMoving && chance.is(0.4) ? chance.normal(0.5) : 0, chance.between(0, 0.6)];
  // A camera in the hand, and a codec, blur each picture differently.
  const unsteady = chance.is(0.4) ? chance.scale(0.3, 1.2) : 0;
  const grade = gradeOf(chance, isColour);

  const pictures = Array.from({ length }, (_, index) => {
    const [picture, time] = [createRaster(SCENE_SIZE), index - length / 2];
    const source = { ...clip, values: clip.frames[start + pace * (isReversed ? length - 1 - index : index)] };
    const cos = scale * Math.exp(zoom * time) * Math.cos(tilt + turn * time);
    const sin = scale * Math.exp(zoom * time) * Math.sin(tilt + turn * time);
    const left = picture.width / 2 + drift.x * time + chance.normal(weave);
    const top = picture.height / 2 + drift.y * time + pull * time ** 2 + chance.normal(weave);
    for (let y = 0, at = 0; y < picture.height; y++) {
      for (let x = 0; x < picture.width; x++, at += 3) {
        const v = y - top;
        const u = mirror * (x - left + shear * time * v);
        sample(source, middle.x + cos * u - sin * v, middle.y + sin * u + cos * v, picture.values, at);
      }
    }
    grade(picture);
    return picture;
  });
  if (chance.is(0.85)) addThings(pictures, { first: pictures[0], clips, drift, shutter, chance }, balls);
  const smear = (speed: number): number => Math.hypot((shutter * speed) / 5, unsteady * chance.between());
  return pictures.map((picture) => blur(picture, smear(drift.x), smear(drift.y)));
}
