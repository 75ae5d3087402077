// What passes in front of a scene at a speed of its own, and so covers and uncovers it.
import { clamp } from '../../common/numbers';
import { fractal } from '../../worker/sample/noise';
import { Matte, placeIn, towards } from '../ageing/matte';
import { blur, createRaster, sample, type Raster } from '../ageing/raster';
import { paintOf, someColour, type Stage, type Thing } from './paint';

const SHEET = { x: 0, y: 0, width: 256, height: 256 };

/** Carries a sheet of colours, mirrored without end, across the picture. It ends at an edge, and may have holes. */
function passing({ first, chance, drift, shutter }: Stage, sheet: Raster, opacity?: Raster): Thing {
  const [corner, edge, tilt] = [
    placeIn(first, chance),
    chance.angle(),
    chance.normal(chance.is(0.5) ? 0.02 : 0.2),
  ];
  const [turn, zoom, scale] = [chance.normal(0.01), chance.normal(0.015), chance.between(0.8, 1.3)];
  const heading = chance.is(0.5) ? chance.oneOf([0, Math.PI]) : chance.angle();
  const own = towards(drift, heading, chance.is(0.25) ? 0 : chance.scale(0.5, opacity ? 30 : 10));
  const [normalX, normalY, pixel] = [Math.cos(edge), Math.sin(edge), new Float32Array(3)];
  const [across, down] = [own.x, own.y].map((speed) => Math.min(4, (shutter * Math.abs(speed)) / 3.5));
  for (const raster of opacity ? [sheet, opacity] : [sheet]) blur(raster, across, down);
  return (picture, time) => {
    const [left, top] = [corner.x + own.x * time, corner.y + own.y * time];
    const [cos, sin] = [Math.cos(tilt + turn * time), Math.sin(tilt + turn * time)].map(
      (value) => value * scale * Math.exp(zoom * time),
    );
    const look = (raster: Raster, x: number, y: number): Float32Array => {
      sample(
        raster,
        128 + cos * (x - left) - sin * (y - top),
        128 + sin * (x - left) + cos * (y - top),
        pixel,
        0,
      );
      return pixel;
    };
    new Matte({ ...picture, x: 0, y: 0 })
      .draw((x, y) => {
        const inside = clamp(((x - left) * normalX + (y - top) * normalY) / (1 + across + down), 0, 1);
        return inside && opacity ? inside * look(opacity, x, y)[0] : inside;
      })
      .cover(picture, (x, y) => look(sheet, x, y));
  };
}

function sheetOf(stage: Stage): Raster {
  const sheet = createRaster(SHEET);
  new Matte(SHEET).draw(() => 1).cover(sheet, paintOf(stage, someColour(stage.chance)));
  return sheet;
}

/** A wall of windows, ledges and railings. */
export function facade(stage: Stage): Thing {
  const { chance } = stage;
  const [wall, across, down] = [sheetOf(stage), chance.scale(7, 60), chance.scale(7, 60)];
  chance.times(7, () => {
    const at = placeIn({ width: across, height: down }, chance);
    const [colour, strength] = [someColour(chance), chance.between(0.3, 1)];
    const width = chance.is(0.4) ? across : chance.scale(1, across);
    const height = chance.is(0.5) ? 0.5 : chance.scale(1, down);
    for (let y = at.y; y < wall.height; y += down) {
      for (let x = at.x - across; x < wall.width; x += across) {
        if (chance.is(0.9))
          new Matte({ x, y, width: width - 1, height: height - 1 })
            .draw(() => 1)
            .cover(wall, colour, strength * chance.between(0.7, 1));
      }
    }
  });
  return passing(stage, wall);
}

/** Leaves, or the bars of a fence, through whose gaps the scene shows for a moment. */
export function screen(stage: Stage): Thing {
  const { chance } = stage;
  const [matte, opacity] = [new Matte(SHEET), createRaster(SHEET)];
  if (chance.is(0.5)) {
    const [size, stretch, fill, seed] = [
      chance.scale(20, 120),
      chance.scale(1, 3),
      chance.between(-0.3, 0.1),
      chance.between(0, 999),
    ];
    matte.draw((x, y) => clamp(size * (fill + fractal(seed + x / size, y / size / stretch, 3)), 0, 1));
  } else {
    const radius = chance.scale(1, 9);
    chance.times(chance.scale(3, 12), () => {
      const [at, angle] = [
        placeIn(SHEET, chance),
        chance.oneOf([0, Math.PI / 2, Math.PI / 2, chance.angle()]),
      ];
      matte.stroke(towards(at, angle, -200), towards(at, angle, 200), radius * chance.scale(0.5, 1.5));
    });
  }
  matte.cover(opacity, [1, 1, 1]);
  return passing(stage, sheetOf(stage), opacity);
}

/** Poles, wires and markings on the ground, at rest or passing steadily. Motion along a line cannot be seen. */
export function poles(stage: Stage): Thing {
  const { first, chance, drift } = stage;
  const isLevel = chance.is(0.5);
  const [lean, parallax] = [
    chance.oneOf([0.004, 0.03, 0.1]),
    chance.is(0.4) ? 0 : chance.scale(0.3, isLevel ? 4 : 10),
  ];
  const all = Array.from({ length: Math.round(chance.scale(1, 7)) }, () => ({
    at: placeIn(first, chance),
    heading: (isLevel ? 0 : Math.PI / 2) + chance.normal(lean),
    speed: chance.normal(parallax),
    radius: chance.scale(0.2, 3),
    length: chance.scale(40, 400),
    strength: chance.between(0.15, 1.2),
    paint: paintOf(stage, someColour(chance)),
  }));
  return (picture, time) => {
    const jolt = chance.normal(parallax / 6);
    for (const { at, heading, speed, radius, length, strength, paint } of all) {
      const carried = { x: at.x + drift.x * time, y: at.y + drift.y * time };
      const middle = towards(carried, heading + Math.PI / 2, speed * time + jolt);
      Matte.ofStroke(towards(middle, heading, -length), towards(middle, heading, length), radius).cover(
        picture,
        (x, y) => paint(x - middle.x, y - middle.y),
        strength,
      );
    }
  };
}
