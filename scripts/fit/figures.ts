// People. Motion loses their hands, their feet and what they hold, which then look new in every frame, as dirt does.
import type { Place } from '../../common/geometry';
import { clamp } from '../../common/numbers';
import { lerp, noise, ramp } from '../../worker/sample/noise';
import { Matte, placeIn, towards } from '../ageing/matte';
import { sample, type Raster } from '../ageing/raster';
import { FOREGROUND } from './clips';
import { flight, paintOf, skinColour, someColour, type Paint, type Stage, type Thing } from './paint';

/** A rounded bar on a joint, turned against the bar before it. */
interface Part {
  length: number;
  radius: number;
  paint: Paint;
  angleAt(time: number): number;
  /** Of its middle, which a racket's strings let the picture through. */
  opacity?: number;
}

/** Where a part lies at one instant. */
interface Pose {
  from: Place;
  to: Place;
  radius: number;
}

/** The instants that make up a frame's exposure. */
const INSTANTS = [-0.4, -0.2, 0, 0.2, 0.4];

function drawPart(
  picture: Raster,
  { paint, opacity = 1 }: Part,
  poses: Pose[],
  shading: number,
  strength = 1,
): void {
  const places = poses.flatMap(({ from, to }) => [from, to]);
  const [xs, ys] = [places.map(({ x }) => x), places.map(({ y }) => y)];
  const { from, to, radius } = poses[poses.length >> 1];
  // Edges as soft as the step between two instants join them into one streak.
  const soft = 1 + Math.hypot(poses[0].to.x - poses[1].to.x, poses[0].to.y - poses[1].to.y) / 1.5;
  const margin = radius + soft + 2;
  const [left, top] = [Math.max(0, Math.min(...xs) - margin), Math.max(0, Math.min(...ys) - margin)];
  const width = Math.min(picture.width, Math.max(...xs) + margin) - left;
  const height = Math.min(picture.height, Math.max(...ys) + margin) - top;
  if (width <= 0 || height <= 0) return;
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const [cos, sin, shaded] = [Math.cos(angle), Math.sin(angle), new Float32Array(3)];
  new Matte({ x: left, y: top, width, height })
    .draw((x, y) => {
      let sum = 0;
      for (const pose of poses) {
        const dx = pose.to.x - pose.from.x;
        const dy = pose.to.y - pose.from.y;
        const u = x - pose.from.x;
        const v = y - pose.from.y;
        const along = clamp((u * dx + v * dy) / (dx * dx + dy * dy + 1e-9), 0, 1);
        const depth = pose.radius - Math.sqrt((u - along * dx) ** 2 + (v - along * dy) ** 2);
        sum += clamp(0.5 + depth / soft, 0, 1) * (depth > 1.2 ? opacity : 1);
      }
      const u = (x - from.x) * cos + (y - from.y) * sin;
      const v = (y - from.y) * cos - (x - from.x) * sin;
      return sum && clamp((sum / poses.length) * (1.15 + noise(u / 4, v / 4) / (2 * soft)), 0, 1);
    })
    .cover(
      picture,
      (x, y) => {
        const v = (y - from.y) * cos - (x - from.x) * sin;
        const colour = paint(((x - from.x) * cos + (y - from.y) * sin) / soft, v / soft);
        const light = 1 + shading * clamp(v / (radius + soft), -1, 1);
        for (let channel = 0; channel < 3; channel++) shaded[channel] = light * colour[channel];
        return shaded;
      },
      strength,
    );
}

/** A joint swings to and fro, or makes one quick stroke. */
function jointOf({ chance }: Stage, rest: number, rate: number): Part['angleAt'] {
  const [swing, phase] = [chance.between(0.15, 1), chance.angle()];
  if (chance.is(0.75)) return (time) => rest + swing * Math.sin(rate * time + phase);
  const [when, stroke] = [chance.between(-3, 3), chance.normal(0.9)];
  return (time) => rest + stroke * Math.tanh(rate * (time - when));
}

/** An upper and a lower limb, and a hand or a shoe; and perhaps a stick, a racket or a bag. */
function limbOf(stage: Stage, size: number, rate: number, [skin, ...clothes]: Paint[]): Part[] {
  const { chance } = stage;
  const part = (length: number, radius: number, paint: Paint, rest = chance.normal(0.6)): Part => ({
    length: size * length,
    radius: size * radius,
    paint,
    angleAt: jointOf(stage, rest, rate),
  });
  const [radius, upper] = [chance.scale(0.08, 0.28), chance.is(0.3) ? skin : chance.oneOf(clothes)];
  const end = chance.is(0.4) ? skin : chance.oneOf(clothes);
  const parts = [
    part(1, radius, upper, chance.angle()),
    part(chance.between(0.7, 1.1), radius * chance.between(0.45, 0.9), chance.is(0.5) ? upper : skin),
    part(chance.between(0.1, 0.5), radius * chance.between(0.5, 1.2), end, chance.normal(1)),
  ];
  if (chance.is(0.68)) return parts;
  const held = paintOf(stage, someColour(chance));
  const handle = part(chance.scale(0.3, 1.5), chance.scale(0.02, 0.08), chance.is(0.5) ? held : end);
  if (chance.is(0.25)) return [...parts, handle];
  const head = part(chance.between(0.1, 0.6), chance.scale(0.15, 0.5), held);
  return [...parts, handle, { ...head, angleAt: () => 0, opacity: chance.between(0.2, 1) }];
}

const DARK: Paint = () => [12, 12, 16];

/** A drawn body with a head and four limbs, and perhaps its long shadow on the ground. */
export function figure(stage: Stage): Thing {
  const { first, chance, shutter } = stage;
  const size = chance.is(0.12) ? chance.scale(45, 130) : chance.scale(11, 42);
  const [rate, shading] = [chance.scale(0.12, size > 45 ? 0.35 : 0.8), chance.normal(0.25)];
  const path = flight(
    placeIn(first, chance),
    size * chance.scale(0.03, 0.45),
    chance.normal(0.2),
    chance.angle(),
  );
  const paints = [
    paintOf(stage, skinColour(chance), chance.scale(0.05, 0.4)),
    ...[0, 1, 2].map(() => paintOf(stage, someColour(chance))),
  ];
  const upright = (): number => -Math.PI / 2;
  const trunk: Part = { length: size, radius: size / 2.4, paint: paints[1], angleAt: upright };
  const head: Part = { length: size / 6, radius: size / 3.5, paint: paints[0], angleAt: upright };
  const chains = [0, 0, 1, 1].map((height) => ({ height, parts: limbOf(stage, size, rate, paints) }));
  chains.splice(3, 0, { height: 0, parts: [trunk] }, { height: 1.6, parts: [head] });
  const phase = chance.angle();
  const [shade, flatness] = [chance.is(0.55) ? chance.between(0.15, 0.5) : 0, chance.scale(0.06, 0.3)];
  const stretch = chance.oneOf([-1, 1]) * chance.scale(1, 2.5);
  const cast = ({ from, to, radius }: Pose, hip: Place): Pose => {
    const [start, end] = [from, to].map(({ x, y }) => ({
      x: x + stretch * (hip.y + 2 * size - y),
      y: hip.y + 2 * size + flatness * (x - hip.x),
    }));
    return { from: start, to: end, radius: 2 * flatness * radius };
  };
  return (picture, time) => {
    for (const { height, parts } of chains) {
      const poses = INSTANTS.map((offset) => {
        const instant = time + shutter * offset;
        let [to, angle] = [towards(path(instant), upright(), height * size), 0];
        return parts.map(({ length, radius, angleAt, opacity }, i) => {
          // A limb that points at the camera is shorter, and a racket turns edge on.
          const seen = 0.75 + 0.25 * Math.cos(rate * instant + phase + i);
          const from = to;
          to = towards(from, (angle += angleAt(instant)), length * seen);
          return { from, to, radius: opacity === undefined ? radius : radius * seen ** 2 };
        });
      });
      parts.forEach((part, i) => {
        const own = poses.map((all) => all[i]);
        if (shade)
          drawPart(
            picture,
            { ...part, paint: DARK },
            own.map((pose) => cast(pose, path(time))),
            0,
            shade,
          );
        drawPart(picture, part, own, shading);
      });
    }
  };
}

/** A real person, cut out of a clip whose camera stands still, and given other colours. */
export function cutOut(stage: Stage): Thing {
  const { first, clips, chance } = stage;
  const still = clips.filter(({ background }) => background);
  if (still.length === 0) return () => undefined;
  const clip = chance.oneOf(still);
  const background = { ...clip, values: clip.background as Uint8Array };
  const [pace, middle] = [chance.oneOf([-2, -1, -1, 1, 1, 2]), chance.below(clip.frames.length)];
  const [own, behind] = [new Float32Array(3), new Float32Array(3)];
  const contrastAt = (source: typeof background, x: number, y: number): number => {
    sample(source, x, y, own, 0);
    sample(background, x, y, behind, 0);
    return Math.max(Math.abs(own[0] - behind[0]), Math.abs(own[1] - behind[1]), Math.abs(own[2] - behind[2]));
  };
  const frameAt = (time: number): typeof background => ({
    ...clip,
    values: clip.frames[clamp(middle + pace * Math.round(time), 0, clip.frames.length - 1)],
  });
  let centre = placeIn(clip, chance);
  for (let tries = 0; tries < 500 && contrastAt(frameAt(0), centre.x, centre.y) < 2 * FOREGROUND; tries++)
    centre = placeIn(clip, chance);
  const [scale, turn] = [chance.scale(0.7, 2.4), chance.is(0.6) ? 0 : chance.angle()];
  const [cos, sin] = [Math.cos(turn) / scale, Math.sin(turn) / scale];
  const path = flight(placeIn(first, chance), chance.scale(0.3, 8), 0, chance.angle());
  const [dark, light] = [chance.is(0.3) ? skinColour(chance) : someColour(chance), someColour(chance)];
  return (picture, time) => {
    const [at, source] = [path(time), frameAt(time)];
    const look = (x: number, y: number): number =>
      contrastAt(
        source,
        centre.x + cos * (x - at.x) - sin * (y - at.y),
        centre.y + sin * (x - at.x) + cos * (y - at.y),
      );
    Matte.around(at, 55 * scale)
      .draw((x, y) => ramp(0.7 * FOREGROUND, 2 * FOREGROUND, look(x, y)), { ...picture, x: 0, y: 0 })
      .cover(picture, (x, y) => {
        look(x, y);
        for (let channel = 0; channel < 3; channel++)
          own[channel] = lerp(dark[channel], light[channel], own[channel] / 180);
        return own;
      });
  };
}
