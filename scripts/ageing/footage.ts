import { execFileSync } from 'node:child_process';
import type { PixelLayout } from '../../common/clip';
import { clamp } from '../../common/numbers';
import { ffmpegPath } from '../../worker/media';
import type { Footage } from '../../worker/picture/footage';
import { frameBytes, planesOf, type Frame } from '../../worker/picture/frame';
import type { Raster } from './raster';

/** Studio-range BT.601. An interlaced frame keeps all its rows of chroma. */
function toYuv({ width, height, values }: Raster, layout: PixelLayout): Frame {
  const frame = new Uint8ClampedArray(frameBytes(layout));
  const [, cb, cr] = planesOf(layout);
  const sums = new Float32Array(2 * cb.width * cb.height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 3) {
      const red = clamp(values[at], 0, 255);
      const blue = clamp(values[at + 2], 0, 255);
      const luma = 0.299 * red + 0.587 * clamp(values[at + 1], 0, 255) + 0.114 * blue;
      const chroma = 2 * ((y >> cb.shiftY) * cb.width + (x >> cb.shiftX));
      frame[y * width + x] = 16 + 0.859 * luma;
      sums[chroma] += 0.496 * (blue - luma);
      sums[chroma + 1] += 0.627 * (red - luma);
    }
  }
  const share = 2 ** -(cb.shiftX + cb.shiftY);
  for (let i = 0; i < cb.width * cb.height; i++) {
    frame[cb.offset + i] = 128 + share * sums[2 * i];
    frame[cr.offset + i] = 128 + share * sums[2 * i + 1];
  }
  return new Uint8Array(frame.buffer);
}

function toRgb({ width, height, values }: Raster): Frame {
  const pixels = width * height;
  const frame = new Uint8ClampedArray(3 * pixels);
  for (let i = 0; i < pixels; i++)
    for (let plane = 0; plane < 3; plane++) frame[plane * pixels + i] = values[3 * i + ((plane + 1) % 3)];
  return new Uint8Array(frame.buffer);
}

/** Takes frames through H.264 and back. */
function compressed(frames: Frame[], layout: PixelLayout, crf: number): Frame[] {
  const raw = ['-f', 'rawvideo', '-pix_fmt', 'yuv420p'];
  const run = (options: string[], input: Uint8Array): Buffer =>
    execFileSync(ffmpegPath(), ['-v', 'error', ...options, '-'], { input, maxBuffer: 2 ** 30 });
  const size = `${layout.width}x${layout.height}`;
  const coding = ['-c:v', 'libx264', '-threads', '1', '-preset', 'veryfast', '-crf', `${crf}`, '-f', 'h264'];
  const decoded = run(
    ['-f', 'h264', '-i', '-', ...raw],
    run([...raw, '-s', size, '-i', '-', ...coding], Buffer.concat(frames)),
  );
  return frames.map(({ length }, i) => decoded.subarray(i * length, (i + 1) * length));
}

export const heldFootage = (layout: PixelLayout, frames: Frame[]): Footage => ({
  layout,
  frameCount: frames.length,
  async *read({ from, to }) {
    yield* frames.slice(from, to);
  },
});

/** How pictures are stored. A number is the rate factor of H.264. */
export type Storage = 'rgb' | 'yuv' | 'tape' | number;

export function footageOf(pictures: Raster[], storage: Storage): Footage {
  const isRgb = storage === 'rgb';
  const layout: PixelLayout = {
    width: pictures[0].width,
    height: pictures[0].height,
    model: isRgb ? 'rgb' : 'yuv',
    bits: 8,
    chromaShiftX: isRgb ? 0 : 1,
    chromaShiftY: isRgb || storage === 'tape' ? 0 : 1,
    alpha: false,
    matrix: 'bt601',
    fullRange: isRgb,
    scan: storage === 'tape' ? 'top-first' : 'progressive',
  };
  const stored = pictures.map((picture) => (isRgb ? toRgb(picture) : toYuv(picture, layout)));
  return heldFootage(layout, typeof storage === 'number' ? compressed(stored, layout, storage) : stored);
}
