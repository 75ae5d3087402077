// Parts of a scene that look like damage: what is small, thin or fast, and what stands still before a moving picture.
import type { Place } from '../../common/geometry';
import { lettering, someLetter } from '../ageing/lettering';
import { Matte, placeIn, towards } from '../ageing/matte';
import type { Raster } from '../ageing/raster';
import { cutOut, figure } from './figures';
import { facade, poles, screen } from './foregrounds';
import { flight, someColour, type Stage, type Thing } from './paint';

/** A camera's flash or lightning, which lights a part of one picture. */
function flash({ first, chance }: Stage): Thing {
  const [middle, radius, gain, when] = [
    placeIn(first, chance),
    chance.scale(60, 400),
    chance.between(0.3, 1.5),
    chance.below(5) - 2,
  ];
  return ({ width, values }, time) => {
    if (Math.round(time) !== when) return;
    for (let at = 0; at < values.length; at++) {
      const distance = Math.hypot(((at / 3) % width) - middle.x, at / 3 / width - middle.y);
      values[at] *= 1 + gain * Math.exp(-((distance / radius) ** 2));
    }
  };
}

/** A flock, snow or confetti. */
function flock({ first, chance }: Stage): Thing {
  const [count, speed, radius] = [
    Math.round(chance.scale(25, 150)),
    chance.scale(1.5, 10),
    chance.scale(0.8, 2.5),
  ];
  const [heading, fan, shutter, flutter] = [
    chance.angle(),
    chance.scale(0.1, 2),
    chance.between(0, 0.6),
    chance.between(0, 0.5),
  ];
  const shared = chance.is(0.5) ? someColour(chance) : undefined;
  const members = Array.from({ length: count }, () => ({
    path: flight(
      placeIn(first, chance),
      speed * chance.between(0.6, 1.3),
      chance.normal(speed / 30),
      heading + chance.normal(fan),
    ),
    colour: shared ?? someColour(chance),
    phase: chance.angle(),
  }));
  return (picture, time) => {
    for (const { path, colour, phase } of members) {
      const own = radius * (1 + flutter * Math.sin(phase + time));
      Matte.ofStroke(path(time), path(time + shutter), own)
        .blurred(0.5)
        .cover(picture, colour, Math.min(1, 0.3 + (2 * own) / (own + shutter * speed)));
    }
  };
}

/** Bright streaks that all fall one way, new in every frame. */
function rain({ chance }: Stage): Thing {
  const [heading, length, count] = [
    Math.PI / 2 + chance.normal(0.25),
    chance.scale(9, 35),
    chance.scale(50, 300),
  ];
  const [radius, strength] = [chance.scale(0.35, 0.9), chance.between(0.2, 0.65)];
  return (picture) =>
    chance.times(count, () => {
      const start = placeIn(picture, chance);
      Matte.ofStroke(
        start,
        towards(start, heading + chance.normal(0.03), length * chance.between(0.7, 1.3)),
        radius,
      ).cover(picture, [245, 248, 255], strength * chance.between(0.6, 1.1));
    });
}

/** Glints on water, new in every frame but always in one part of the picture. */
function glitter({ first, chance }: Stage): Thing {
  const [middle, width, height] = [placeIn(first, chance), chance.scale(40, 200), chance.scale(15, 70)];
  const [density, radius, stretch] = [
    chance.scale(0.005, 0.03),
    chance.scale(0.6, 1.6),
    chance.between(0, 3),
  ];
  return (picture) =>
    chance.times(density * width * height, () => {
      const at = {
        x: middle.x + width * chance.between(-0.5, 0.5),
        y: middle.y + height * chance.between(-0.5, 0.5),
      };
      Matte.ofStroke(at, towards(at, 0, stretch * chance.between()), radius * chance.between(0.6, 1.2)).cover(
        picture,
        [255, 255, 250],
        chance.between(0.5, 1.2),
      );
    });
}

/** A ball, which may bounce. To the network it is a speck, so only the regions' classifier is shown any. */
function ball({ first, chance, shutter }: Stage): Thing {
  const [radius, colour, bounce] = [chance.scale(1.8, 8), someColour(chance), chance.between(-8, 8)];
  const before = flight(placeIn(first, chance), chance.scale(4, 45), chance.between(0, 0.8), chance.angle());
  const after = flight(before(bounce), chance.scale(4, 45), chance.between(0, 0.8), chance.angle());
  const path = (time: number): Place => (time < bounce ? before(time) : after(time - bounce));
  return (picture, time) => {
    const [from, to] = [path(time), path(time + shutter)];
    const streak = Math.hypot(to.x - from.x, to.y - from.y);
    Matte.ofStroke(from, to, radius)
      .blurred(0.6)
      .cover(picture, colour, 0.3 + (2 * radius) / (2 * radius + streak));
  };
}

/** Lettering that stands on the picture, and may come or go. */
function caption({ first, chance }: Stage): Thing {
  const [corner, size, colour] = [placeIn(first, chance), chance.scale(6, 22), someColour(chance)];
  const letters = Array.from({ length: 10 }, () => someLetter(chance));
  const matte = lettering(letters, { x: corner.x - 5 * size, y: corner.y }, size, size / 12);
  const [outline, strength, start] = [
    chance.is(0.5),
    chance.between(0.3, 1.4),
    chance.is(0.7) ? -Infinity : chance.between(-3, 1),
  ];
  return (picture, time) => {
    if (time < start) return;
    if (outline)
      matte.blurred(1).cover(
        picture,
        colour.map((level) => 255 - level),
        3 * strength,
      );
    matte.cover(picture, colour, strength);
  };
}

/** From the back to the front, with how many of each a scene has on average. */
const THINGS = [
  { make: facade, rate: 0.3 },
  { make: poles, rate: 0.8 },
  { make: glitter, rate: 0.05 },
  { make: cutOut, rate: 1 },
  { make: figure, rate: 1.7 },
  { make: screen, rate: 0.13 },
  { make: flock, rate: 0.08 },
  { make: rain, rate: 0.04 },
  { make: flash, rate: 0.05 },
  { make: caption, rate: 0.1 },
];

export function addThings(pictures: Raster[], stage: Stage, balls: number): void {
  for (const { make, rate } of [...THINGS, { make: ball, rate: balls }]) {
    stage.chance.times(rate, () => {
      const thing = make(stage);
      pictures.forEach((picture, index) => thing(picture, index - (pictures.length >> 1)));
    });
  }
}
