import { clamp } from '../../common/numbers';
import type { Layer } from './layer';
import { seeded } from './noise';

/** The most that the light changes, all over and from one side to the other. */
const FLICKER = { whole: 0.05, across: 0.04 };
/** The farthest that a frame lies from its place, in the sample's own pixels. */
const WEAVE = { x: 1.2, y: 1.8 };

/** Gives a frame the flicker and the gate weave of an old print. */
export function paintWear({ pixels, width, height }: Layer, frame: number, scale: number): void {
  const random = seeded(5000 + frame);
  const [dx, dy] = [WEAVE.x, WEAVE.y].map((most) => Math.round(scale * random(-most, most)));
  const [gain, tilt] = [1 + random(-FLICKER.whole, FLICKER.whole), random(-FLICKER.across, FLICKER.across)];
  const source = pixels.slice();
  for (let y = 0; y < height; y++) {
    const row = clamp(y + dy, 0, height - 1) * width;
    for (let x = 0; x < width; x++) {
      const [from, to] = [4 * (row + clamp(x + dx, 0, width - 1)), 4 * (y * width + x)];
      const light = gain + tilt * (x / width - 0.5);
      for (let channel = 0; channel < 3; channel++)
        pixels[to + channel] = Math.min(1, light * source[from + channel]);
    }
  }
}
