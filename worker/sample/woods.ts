import type { Box } from '../../common/geometry';
import { hex, Layer, mix, type Colour } from './layer';
import { fractal, ramp, seeded, type Random } from './noise';

/** In the shade, and in the sun. */
type Foliage = readonly [Colour, Colour];
const FIR: Foliage = [hex(0x0a1a1c), hex(0x55743a)];
const LARCH: Foliage = [hex(0x5a3416), hex(0xf8b63c)];
const GRASS: Foliage = [hex(0x16241a), hex(0xb09a3c)];
const STONE: Foliage = [hex(0x1c1e28), hex(0xb8967a)];
const BARK = hex(0x24180f);
const FLOWERS = [0xe8503a, 0xf6e7c8, 0xd870b0].map(hex);

function paintTree(
  layer: Layer,
  x: number,
  foot: number,
  height: number,
  foliage: Foliage,
  random: Random,
): void {
  layer.stroke(x, foot, x, foot - 0.9 * height, 0.2 + height / 170, BARK);
  const needle = 0.9 + height / 60;
  for (let boughs = Math.ceil(12 + height * 0.75), bough = boughs; bough > 0; bough--) {
    const down = bough / boughs;
    const span = height * (0.012 + 0.21 * down) * random(0.55, 1.1) * Math.cos(random(0, Math.PI));
    const root = foot - height * (1 - 0.84 * down);
    for (let tufts = Math.ceil(2 + Math.abs(span) * 1.7), tuft = 0; tuft < tufts; tuft++) {
      const out = random();
      const tuftX = x + span * out;
      const tuftY = root + Math.abs(span) * out * (0.62 - 0.36 * out) + random(-0.3, 0.3) * needle;
      const sun = ramp(-0.5, 1.3, ((x - tuftX) / (height * (0.02 + 0.17 * down))) * 0.7 + random(-0.3, 0.6));
      const tipX = tuftX + (Math.sign(span) * 0.4 + random(-0.5, 0.5)) * needle;
      layer.stroke(tuftX, tuftY, tipX, tuftY + random(-0.3, 1) * needle, 0.42, mix(...foliage, sun));
    }
  }
}

/** Fills the layer with rock below the line that `groundAt` gives. */
function paintRocks(layer: Layer, groundAt: (x: number) => number, size: number): void {
  const relief = (x: number, y: number): number => fractal(x / size, (1.7 * y) / size, 4, Math.abs);
  layer.shade((x, y) => {
    const cover = ramp(-0.6, 0.6, y - groundAt(x));
    if (cover === 0) return undefined;
    const sun = (relief(x, y) - relief(x - 0.04 * size, y - 0.03 * size)) * 7 + relief(x, y);
    return [mix(...STONE, ramp(-0.1, 1.1, sun)), cover];
  });
}

/** A wooded island whose waterline is the bottom of `box`. */
export function paintIsland(box: Box, scale: number): Layer {
  const [layer, random] = [new Layer(box, scale), seeded(11)];
  const swell = (x: number): number => Math.sin((Math.PI * (x - box.x)) / box.width);
  const groundAt = (x: number): number => box.y + box.height + 2 - swell(x) * (11 + 5 * fractal(x / 9, 0, 3));
  for (let tree = 0; tree < 44; tree++) {
    const x = box.x + box.width * random(0.12, 0.88);
    const height = (box.height - 14) * swell(x) * random(0.4, 1);
    paintTree(layer, x, groundAt(x) + 4, height, random() < 0.45 ? LARCH : FIR, random);
  }
  paintRocks(layer, groundAt, 12);
  return layer;
}

/** The near shore: a bank of grass and flowers, with tall trees on the right. */
export function paintShore(box: Box, scale: number): Layer {
  const [layer, random] = [new Layer(box, scale), seeded(5)];
  const groundAt = (x: number): number =>
    372 - 62 * ramp(290, 640, x) - 34 * ramp(190, -40, x) + 12 * fractal(x / 34, 3, 4);
  paintTree(layer, 690, 330, 250, FIR, random);
  paintTree(layer, 556, 332, 150, LARCH, random);
  paintTree(layer, 618, 328, 290, FIR, random);
  paintRocks(layer, groundAt, 46);

  for (let blade = 0; blade < 9000; blade++) {
    const x = box.x + random(0, box.width);
    const y = groundAt(x) + blade / 140;
    if (fractal(x / 40, y / 18, 2) < -0.08) continue;
    const [tipX, tipY] = [x + random(-3, 4), y - random(3, 12)];
    layer.stroke(x, y, tipX, tipY, 0.35, mix(...GRASS, ramp(0, 1.2, random() + fractal(x / 22, y / 9, 2))));
    if (blade % 22 === 0) layer.stroke(tipX, tipY, tipX + 0.6, tipY, 1, FLOWERS[blade % FLOWERS.length]);
  }
  return layer;
}
