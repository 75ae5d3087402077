import type { Box } from '../../common/geometry';
import { hex, Layer, lit, mix, type Colour } from './layer';
import { fractal, noise, ramp } from './noise';

const SUNLIGHT: Colour = [1.22, 0.93, 0.7];
const SKYLIGHT: Colour = [0.36, 0.43, 0.64];
const [ZENITH, AZURE, GLOW] = [0x24559c, 0x86b2d6, 0xffd6a0].map(hex);
const [CLOUD_LIT, CLOUD_SHADE] = [0xffe6c8, 0xa58fae].map(hex);
const [SNOW, ROCK, SCREE, MEADOW, WOODS, HAZE] = [
  0xfafaff, 0x6b5a56, 0xa08a76, 0x8c8436, 0x2c4a30, 0xb4b4cc,
].map(hex);

/** A morning sky, with the sun low on the left. */
export function paintSky(box: Box, scale: number): Layer {
  const cloudAt = (x: number, y: number): number => {
    const distance = 300 / (330 - y);
    return fractal(((x - 320) * distance) / 210 + 8.4, distance * 4.2 + 1.7, 6);
  };
  return new Layer(box, scale).shade((x, y) => {
    const sky = mix(mix(ZENITH, AZURE, ramp(-50, 130, y)), GLOW, ramp(30, 210, y + (320 - x) * 0.14));
    const density = cloudAt(x, y);
    if (density < 0.02) return [sky, 1];
    const cloud = mix(CLOUD_SHADE, CLOUD_LIT, ramp(-0.12, 0.08, density - cloudAt(x - 5, y + 3)));
    return [mix(sky, cloud, 0.9 * ramp(0.02, 0.42, density)), 1];
  });
}

export interface Range {
  /** The height of the land at `x`, at a distance `z` behind the shore. */
  heightAt(x: number, z: number): number;
  depth: number;
  snowLine: number;
  haze: number;
}

const crest = (value: number): number => 1 - Math.abs(value);
const peak = (x: number, at: number, width: number): number => Math.exp(-(((x - at) / width) ** 2));

export const MOUNTAINS: Range = {
  heightAt: (x, z) => {
    const outline = 82 + 112 * peak(x, 300, 105) + 70 * peak(x, 540, 90) + 34 * peak(x, 90, 80);
    return outline * ramp(-25, 150, z) * (0.12 + fractal(x / 105 + 3.2, z / 105 + 7.9, 7, crest) ** 1.5) - 4;
  },
  depth: 170,
  snowLine: 66,
  haze: 0.2,
};

export const FOOTHILLS: Range = {
  heightAt: (x, z) => {
    const outline = 7 + 62 * peak(x, -10, 170) + 50 * peak(x, 690, 150);
    return outline * ramp(-6, 60, z) * (0.3 + fractal(x / 70 + 1.5, z / 70, 6, crest));
  },
  depth: 64,
  snowLine: 200,
  haze: 0.06,
};

function groundAt(x: number, z: number, height: number, steepness: number, snowLine: number): Colour {
  const patchy = fractal(x / 16, z / 16, 3);
  const speckle = noise(x * 0.9, (z + height) * 0.7);
  const plants = mix(WOODS, MEADOW, ramp(-0.1, 0.7, patchy + 0.45 * speckle));
  const stone = mix(ROCK, SCREE, ramp(-0.7, 0.7, noise(x / 30, height / 2.5 + patchy * 2) + 0.4 * speckle));
  const bare = mix(plants, stone, ramp(0.4, 0.7, (height + 22 * patchy) / snowLine));
  return mix(bare, SNOW, ramp(-4, 4, height - snowLine + 30 * patchy - 42 * (steepness - 1.25)));
}

/** Draws land that stands on the bottom of `box`, in slices from the shore backwards. */
export function paintRange({ heightAt, depth, snowLine, haze }: Range, box: Box, scale: number): Layer {
  const layer = new Layer(box, scale);
  const step = 1 / scale;
  const skyline = new Float32Array(layer.width).fill(layer.height);
  const heights = Float32Array.from(skyline, (_, column) => heightAt(box.x + column * step, -step));

  for (let z = 0; z < depth; z += step) {
    let shadow = 0;
    for (let column = 0; column < layer.width; column++) {
      const x = box.x + column * step;
      const height = heightAt(x, z);
      const east = column ? (height - heights[column - 1]) * scale : 0;
      const north = (height - heights[column]) * scale;
      heights[column] = height;
      shadow = Math.max(height, shadow - 0.5 * step);
      const top = Math.max(0, layer.height - (height + 0.08 * z) * scale);
      if (top >= skyline[column]) continue;

      const facing = (0.8 * east + 0.3 * north + 0.45) / Math.sqrt(1 + east * east + north * north);
      const light = mix(SKYLIGHT, SUNLIGHT, ramp(-0.05, 0.95, facing) * ramp(-3, 0, height - shadow));
      const ground = groundAt(x, z, height, Math.sqrt(east * east + north * north), snowLine);
      const colour = mix(lit(ground, light), HAZE, haze * (0.6 + 1.5 * ramp(60, 0, height)));
      // A slice shows only above those before it, so the shares of a pixel add up.
      for (let row = Math.floor(top); row < skyline[column]; row++) {
        const share = Math.min(row + 1, skyline[column]) - Math.max(row, top);
        const at = 4 * (row * layer.width + column);
        for (let channel = 0; channel < 3; channel++) layer.pixels[at + channel] += share * colour[channel];
        layer.pixels[at + 3] += share;
      }
      skyline[column] = top;
    }
  }
  return layer;
}
