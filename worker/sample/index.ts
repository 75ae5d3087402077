import { setImmediate as breathe } from 'node:timers/promises';
import type { PixelLayout } from '../../common/clip';
import type { Mask } from '../../common/masks/mask';
import type { Footage } from '../picture/footage';
import { frameBytes, planesOf, type Frame } from '../picture/frame';
import { masksOfDamage, paintDamage } from './damage';
import type { Layer } from './layer';
import { seeded } from './noise';
import { Scene, VIEW } from './scene';
import { paintWear } from './wear';

export const SAMPLE_FRAME_RATE = 24;
const FRAME_COUNT = 60;
/** The strength of the grain, in 8-bit steps. */
const GRAIN = { fresh: 1.6, worn: 5 };

export interface SampleOptions {
  /** Without damage, the frames are the truth that a repair should come close to. */
  damaged?: boolean;
  /** Flicker, weave and stronger grain, which only the corrections remove. */
  worn?: boolean;
  frameCount?: number;
  /** A whole number of pixels for each of the sample's own. */
  scale?: number;
}

/** Writes the picture as BT.709 4:2:0, with grain. */
function develop(
  { pixels, width, height }: Layer,
  seed: number,
  grain: number,
  layout: PixelLayout,
  frame: Frame,
): void {
  const samples = new Uint8ClampedArray(frame.buffer);
  const [, blue, red] = planesOf(layout);
  const random = seeded(seed);
  for (let y = 0, chroma = 0; y < height; y += 2) {
    for (let x = 0; x < width; x += 2, chroma++) {
      let blueness = 0;
      let redness = 0;
      for (let corner = 0; corner < 4; corner++) {
        const at = (y + (corner >> 1)) * width + x + (corner & 1);
        const luma = 0.2126 * pixels[4 * at] + 0.7152 * pixels[4 * at + 1] + 0.0722 * pixels[4 * at + 2];
        samples[at] = 16 + 219 * luma + random(-grain, grain);
        blueness += pixels[4 * at + 2] - luma;
        redness += pixels[4 * at] - luma;
      }
      samples[blue.offset + chroma] = 128 + (56 * blueness) / 1.8556;
      samples[red.offset + chroma] = 128 + (56 * redness) / 1.5748;
    }
  }
}

/** The built-in sample, rendered as it is read. */
export function sampleFootage({
  damaged = true,
  worn = true,
  frameCount = FRAME_COUNT,
  scale = 1,
}: SampleOptions = {}): Footage {
  const layout: PixelLayout = {
    width: VIEW.width * scale,
    height: VIEW.height * scale,
    model: 'yuv',
    bits: 8,
    chromaShiftX: 1,
    chromaShiftY: 1,
    alpha: false,
    matrix: 'bt709',
    fullRange: false,
    scan: 'progressive',
  };
  let scene: Scene | undefined;
  return {
    layout,
    frameCount,
    async *read({ from, to }, signal) {
      scene ??= new Scene(scale);
      const frame = new Uint8Array(frameBytes(layout));
      for (let index = from; index < to; index++) {
        await breathe(undefined, { signal });
        const picture = scene.render(index / SAMPLE_FRAME_RATE);
        if (worn) paintWear(picture, index, scale);
        if (damaged) paintDamage(picture, index);
        develop(picture, index, worn ? GRAIN.worn : GRAIN.fresh, layout, frame);
        yield frame;
      }
    },
  };
}

export const sampleMasks = (): Mask[] => masksOfDamage(FRAME_COUNT);
