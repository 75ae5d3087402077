import { hex, Layer, lit, mix } from './layer';
import { ramp } from './noise';

const GORES = [0xd8342c, 0xf6ead2, 0xf2a41e, 0xf6ead2, 0x1f7f96, 0xf6ead2].map(hex);
const WICKER = hex(0x4a2e18);
const MOUTH = 1.42;

/** The envelope's half-width at a height, both in radii: a ball that runs into a cone. */
const girthAt = (y: number): number => (y < 0.6 ? Math.sqrt(Math.max(0, 1 - y * y)) : 1.25 - 0.75 * y);

/** A hot-air balloon, centred on the origin. */
export function paintBalloon(radius: number, scale: number): Layer {
  const layer = new Layer(
    { x: -radius - 2, y: -radius - 2, width: 2 * radius + 4, height: 3 * radius + 4 },
    scale,
  );
  const [basket, rim] = [1.68 * radius, girthAt(MOUTH) * radius];
  for (const side of [-1, 1]) layer.stroke(side * rim, MOUTH * radius, side * 0.4 * rim, basket, 0.2, WICKER);
  layer.stroke(-0.2 * rim, basket + 1, 0.2 * rim, basket + 1, 0.085 * radius, WICKER);

  return layer.shade((x, y) => {
    const [across, down] = [x / radius, y / radius];
    const outside = down < 0.6 ? Math.hypot(across, down) - 1 : Math.abs(across) - girthAt(down);
    const cover = ramp(0.7, -0.7, Math.max(outside, down - MOUTH) * radius * scale);
    if (cover === 0) return undefined;
    const turn = Math.asin(Math.max(-1, Math.min(1, across / (girthAt(down) || 1))));
    const gore = 12 + turn * 3.6;
    const index = Math.round(gore);
    const seam = ramp(-0.1, 0.1, gore - index);
    const cloth = mix(GORES[(index - 1) % GORES.length], GORES[index % GORES.length], seam);
    const sun = Math.cos(turn + 0.8) - 0.3 * down + 0.16 * Math.abs(Math.sin(Math.PI * gore));
    return [lit(cloth, mix([0.36, 0.36, 0.52], [1.08, 1, 0.9], ramp(-0.5, 1.1, sun))), cover];
  });
}
