import { Mask } from '../../common/masks/mask';
import { hex, type Colour, type Layer } from './layer';
import { noise, seeded, type Random } from './noise';
import { VIEW } from './scene';

type Dab = [x: number, y: number, radius: number];

/** A speck, a blotch or a hair, which lies on one frame. */
interface Dirt {
  dabs: Dab[];
  colour: Colour;
}

const [SOOT, SPARKLE, EMULSION] = [0x14100c, 0xf8f4ea, 0xeaf6e4].map(hex);
/** A restorer paints a little beyond the dirt, to take in its soft edge. */
const MARGIN = 1.5;
const SCRATCH = { lean: 3, radius: 0.8 };

const tenths = (value: number): number => Math.round(10 * value) / 10;
const scratchAt = (frame: number): number => 352 + 9 * Math.sin(frame / 11);

/** Dabs along a path that bends at random. */
function wander(count: number, step: number, bend: number, radius: () => number, random: Random): Dab[] {
  let [x, y] = [random(12, VIEW.width - 12), random(12, VIEW.height - 12)];
  let [heading, curl] = [random(0, 2 * Math.PI), 0];
  return Array.from({ length: count }, () => {
    curl = 0.7 * curl + random(-bend, bend);
    heading += curl;
    [x, y] = [x + step * Math.cos(heading), y + step * Math.sin(heading)];
    return [x, y, radius()];
  });
}

function dirtOn(frame: number): Dirt[] {
  const random = seeded(1000 + frame);
  const speck = (size: number): Dirt => ({
    dabs: wander(5, 0.7 * size, 1.6, () => size * random(0.45, 1), random),
    colour: random() < 0.6 ? SOOT : SPARKLE,
  });
  const dirt = [random(4, 6), random(2.5, 4), 2.4, 2, 1.6, 1.4, 1.2].map(speck);
  if (frame % 3 === 0) dirt.push({ dabs: wander(18, 3, 0.3, () => 0.6, random), colour: SOOT });
  return dirt;
}

export function paintDamage(picture: Layer, frame: number): void {
  for (const { dabs, colour } of dirtOn(frame)) {
    dabs.forEach(([x, y, radius], index) => {
      const [fromX, fromY, fromRadius] = dabs[Math.max(0, index - 1)];
      picture.stroke(fromX, fromY, x, y, Math.min(radius, fromRadius), colour, 0.8);
      picture.stroke(x, y, x, y, radius, colour, 0.7);
    });
  }
  for (let y = 0; y < VIEW.height; y++) {
    const x = scratchAt(frame) + (SCRATCH.lean * y) / VIEW.height;
    picture.stroke(x, y, x, y, SCRATCH.radius, EMULSION, 0.62 + 0.3 * noise(y / 9, 7 * frame));
  }
}

/** The masks that a restorer would paint: a keyframed line on the scratch, and a stroke on each piece of dirt. */
export function masksOfDamage(frameCount: number): Mask[] {
  const frames = Array.from({ length: frameCount }, (_, frame) => frame);
  const scratch = {
    id: 'sample-scratch',
    shape: {
      kind: 'line',
      from: [scratchAt(0), 0],
      to: [scratchAt(0) + SCRATCH.lean, VIEW.height],
      width: 2 * (SCRATCH.radius + MARGIN),
    },
    frames: { from: 0, to: frameCount },
    keyframes: frames
      .filter((frame) => frame % 6 === 0 || frame === frameCount - 1)
      .map((frame) => ({ frame, dx: tenths(scratchAt(frame) - scratchAt(0)), dy: 0 })),
  };
  const strokes = frames.flatMap((frame) =>
    dirtOn(frame).map(({ dabs }, index) => ({
      id: `sample-dirt-${frame}-${index}`,
      shape: { kind: 'stroke', dabs: dabs.map(([x, y, radius]) => [x, y, radius + MARGIN].map(tenths)) },
      frames: { from: frame, to: frame + 1 },
    })),
  );
  return [scratch, ...strokes].map((mask, order) => Mask.parse({ ...mask, order, role: 'damage' }));
}
