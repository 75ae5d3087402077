// Parts of a scene that look like damage: what is small, thin or fast, and what stands still before a moving picture.
import type { Place } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { lerp, noise } from '../../worker/sample/noise';
import type { Chance } from '../ageing/chance';
import { Matte, placeIn, towards } from '../ageing/matte';
import { copyOf, createRaster, sample, type Colour, type Raster } from '../ageing/raster';

/** Draws on a picture at a time, in frames. */
type Thing = (picture: Raster, time: number) => void;
type Paint = Parameters<Matte['cover']>[1];

function someColour(chance: Chance): Colour {
  const level = chance.is(0.6) ? chance.oneOf([20, 235]) + chance.normal(15) : chance.between(0, 255);
  const tint = chance.is(0.5) ? 4 : 50;
  return [0, 1, 2].map(() => level + chance.normal(tint));
}

/** A shaded colour, or a piece of a picture, which moves with `origin`. */
function paintFor(picture: Raster, chance: Chance): (origin: Place) => Paint {
  const [colour, from, pixel] = [someColour(chance), placeIn(picture, chance), new Float32Array(3)];
  const [share, source] = [chance.scale(0.1, 1), copyOf(picture)];
  return (origin) => (x, y) => {
    sample(source, from.x + x - origin.x, from.y + y - origin.y, pixel, 0);
    for (let channel = 0; channel < 3; channel++)
      pixel[channel] = lerp(colour[channel], pixel[channel], share);
    return pixel;
  };
}

/** A straight flight through a place at time 0, bent by a steady pull. */
function flight(through: Place, speed: number, pull: number, heading: number): (time: number) => Place {
  return (time) => {
    const { x, y } = towards(through, heading, speed * time);
    return { x, y: y + pull * time * time };
  };
}

/** A body whose limbs swing, each in three parts: the last is a hand, a shoe or a racket. */
function figure(first: Raster, chance: Chance): Thing {
  const [size, rate, shutter] = [chance.scale(8, 40), chance.scale(0.15, 0.9), chance.between(0, 0.5)];
  const path = flight(placeIn(first, chance), chance.scale(0.5, 14), chance.normal(0.2), chance.angle());
  const wardrobe = [0, 1, 2].map(() => paintFor(first, chance));
  const limbs = Array.from({ length: 5 }, () => {
    const [radius, sleeve] = [size * chance.scale(0.05, 0.24), chance.oneOf(wardrobe)];
    const arm = chance.is(0.6) ? sleeve : chance.oneOf(wardrobe);
    const parts = [
      { length: size, radius, paint: sleeve },
      { length: 0.8 * size, radius: radius * chance.between(0.45, 1), paint: arm },
      {
        length: size * chance.between(0.1, 0.5),
        radius: radius * chance.between(0.6, 1.3),
        paint: chance.is(0.6) ? arm : chance.oneOf(wardrobe),
      },
    ];
    return {
      angle: chance.angle(),
      phase: chance.angle(),
      swing: chance.between(0.2, 1),
      bend: chance.normal(0.7),
      parts,
    };
  });
  return (picture, time) => {
    const middle = path(time);
    const draw = (from: Place, to: Place, radius: number, smear: number, paint: Paint): void =>
      Matte.around(from, Math.hypot(to.x - from.x, to.y - from.y) + radius + 5)
        .stroke(from, to, radius)
        .draw(
          (x, y, opacity) =>
            opacity && clamp(opacity * (1.3 + noise((x - from.x) / 3, (y - from.y) / 3 + time / 2)), 0, 1),
        )
        .blurred(Math.min(2, smear))
        .cover(picture, paint);
    for (const { angle, phase, swing, bend, parts } of limbs) {
      const [turn, speed] = [
        swing * Math.sin(rate * time + phase),
        rate * swing * size * Math.abs(Math.cos(rate * time + phase)),
      ];
      parts.reduce((joint, { length, radius, paint }, i) => {
        const end = towards(joint, angle + (i + 1) * turn + i * bend, length);
        draw(joint, end, radius, 0.4 + (shutter * speed * (i + 1)) / 4, paint(joint));
        return end;
      }, middle);
    }
    draw(middle, towards(middle, 1.5, size / 2), size / 2.5, 0.6, wardrobe[0](middle));
  };
}

/** A wall of windows, ledges and railings, which passes at a speed of its own. */
function facade(first: Raster, chance: Chance, drift: Place): Thing {
  const wall = createRaster({ width: 256, height: 256 });
  const [across, down, base] = [chance.scale(7, 40), chance.scale(7, 40), someColour(chance)];
  new Matte({ x: 0, y: 0, width: 256, height: 256 }).draw(() => 1).cover(wall, base);
  chance.times(7, () => {
    const [at, colour, strength] = [
      placeIn({ width: across, height: down }, chance),
      someColour(chance),
      chance.between(0.3, 1),
    ];
    const part = {
      width: chance.is(0.4) ? across : chance.scale(1, across),
      height: chance.is(0.5) ? 0.5 : chance.scale(1, down),
    };
    for (let y = at.y; y < wall.height; y += down) {
      for (let x = at.x - across; x < wall.width; x += across) {
        if (chance.is(0.9))
          new Matte({ x, y, width: part.width - 1, height: part.height - 1 })
            .draw(() => 1)
            .cover(wall, colour, strength * chance.between(0.7, 1));
      }
    }
  });
  const [corner, edge, tilt, turn, zoom] = [
    placeIn(first, chance),
    chance.angle(),
    chance.normal(0.12),
    chance.normal(0.01),
    chance.normal(0.015),
  ];
  const own = towards(drift, chance.angle(), chance.is(0.4) ? 0 : chance.scale(0.5, 8));
  const [scale, pixel] = [chance.between(0.8, 1.3), new Float32Array(3)];
  return (picture, time) => {
    const [left, top] = [corner.x + own.x * time, corner.y + own.y * time];
    const [cos, sin] = [Math.cos(tilt + turn * time), Math.sin(tilt + turn * time)].map(
      (value) => value * scale * Math.exp(zoom * time),
    );
    const [normalX, normalY] = [Math.cos(edge), Math.sin(edge)];
    new Matte({ x: 0, y: 0, width: picture.width, height: picture.height })
      .draw((x, y) => clamp((x - left) * normalX + (y - top) * normalY, 0, 1))
      .cover(picture, (x, y) => {
        sample(
          wall,
          128 + cos * (x - left) - sin * (y - top),
          128 + sin * (x - left) + cos * (y - top),
          pixel,
          0,
        );
        return pixel;
      });
  };
}

/** A camera's flash or lightning, which lights a part of one picture. */
function flash(first: Raster, chance: Chance): Thing {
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

/** A flock, snow or confetti. There is no lone ball: in the network's view it is a speck, and it is spared afterwards. */
function flock(first: Raster, chance: Chance): Thing {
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
      Matte.around(path(time), own + 1.5 * shutter * speed + 4)
        .stroke(path(time), path(time + shutter), own)
        .blurred(0.5)
        .cover(picture, colour, Math.min(1, 0.3 + (2 * own) / (own + shutter * speed)));
    }
  };
}

/** Bright streaks that all fall one way, new in every frame. */
function rain(_: Raster, chance: Chance): Thing {
  const [heading, length, count] = [
    Math.PI / 2 + chance.normal(0.25),
    chance.scale(9, 35),
    chance.scale(50, 300),
  ];
  const [radius, strength] = [chance.scale(0.35, 0.9), chance.between(0.2, 0.65)];
  return (picture) =>
    chance.times(count, () => {
      const start = placeIn(picture, chance);
      Matte.around(start, 1.3 * length + 2)
        .stroke(
          start,
          towards(start, heading + chance.normal(0.03), length * chance.between(0.7, 1.3)),
          radius,
        )
        .cover(picture, [245, 248, 255], strength * chance.between(0.6, 1.1));
    });
}

/** Glints on water, new in every frame but always in one part of the picture. */
function glitter(first: Raster, chance: Chance): Thing {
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
      Matte.around(at, 7)
        .stroke(at, towards(at, 0, stretch * chance.between()), radius * chance.between(0.6, 1.2))
        .cover(picture, [255, 255, 250], chance.between(0.5, 1.2));
    });
}

/** Poles and wires, at rest or passing steadily, some of them before the rest of the picture. */
function poles(first: Raster, chance: Chance, drift: Place): Thing {
  const heading = (chance.is(0.6) ? Math.PI / 2 : 0) + chance.normal(chance.is(0.6) ? 0.004 : 0.05);
  const parallax = chance.is(0.55) ? 0 : chance.normal(1) * chance.scale(0.7, 6);
  const all = Array.from({ length: Math.round(chance.scale(1, 7)) }, () => ({
    at: placeIn(first, chance),
    radius: chance.scale(0.4, 3),
    length: chance.scale(60, 600),
    paint: paintFor(first, chance),
  }));
  return (picture, time) => {
    for (const { at, radius, length, paint } of all) {
      const middle = towards(
        { x: at.x + drift.x * time, y: at.y + drift.y * time },
        heading + Math.PI / 2,
        parallax * time,
      );
      const [from, to] = [towards(middle, heading, -length), towards(middle, heading, length)];
      new Matte({ x: 0, y: 0, width: picture.width, height: picture.height })
        .stroke(from, to, radius)
        .cover(picture, paint(middle));
    }
  };
}

/** Lettering that stands on the picture, and may come or go. */
function caption(first: Raster, chance: Chance): Thing {
  const [corner, size, colour] = [placeIn(first, chance), chance.scale(6, 22), someColour(chance)];
  const matte = new Matte({ x: corner.x - 6 * size, y: corner.y - 5, width: 12 * size, height: size + 10 });
  const corners = (letter: number): Place => ({
    x: corner.x + size * (letter + 0.35 * chance.below(3)),
    y: corner.y + (size / 2) * chance.below(3),
  });
  for (let letter = -5; letter < 5; letter += 1 / 4)
    matte.stroke(corners(Math.floor(letter)), corners(Math.floor(letter)), size / 12);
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

const THINGS = [
  { make: facade, rate: 0.35 },
  { make: poles, rate: 0.55 },
  { make: glitter, rate: 0.07 },
  { make: figure, rate: 1.6 },
  { make: flock, rate: 0.13 },
  { make: rain, rate: 0.06 },
  { make: flash, rate: 0.06 },
  { make: caption, rate: 0.12 },
];

/** `drift` is how the background moves in each frame. */
export function addThings(pictures: Raster[], drift: Place, chance: Chance): void {
  for (const { make, rate } of THINGS) {
    chance.times(rate, () => {
      const thing = make(pictures[0], chance, drift);
      pictures.forEach((picture, index) => thing(picture, index - pictures.length / 2));
    });
  }
}
