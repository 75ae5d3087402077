import { execFileSync } from 'node:child_process';
import { findProgram } from '../../../worker/media/ffmpeg/programs';

export const WIDTH = 192;
export const HEIGHT = 108;
export const FRAMES = 24;
/** The first frame of the second shot. */
export const CUT = 12;

export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A box of near-white static, which no repair can reproduce. It is in every frame unless it names one. */
export interface Flaw extends Area {
  frame?: number;
}

export const ffmpeg = (args: string[], input?: Buffer) =>
  execFileSync(findProgram('ffmpeg'), ['-v', 'error', '-y', ...args], { input, maxBuffer: 2 ** 30 });

export const inside = ({ x, y, width, height }: Area, pixel: number) =>
  pixel % WIDTH >= x && pixel % WIDTH < x + width && pixel >= y * WIDTH && pixel < (y + height) * WIDTH;

function noise(x: number, y: number, seed: number) {
  const corner = (i: number, j: number) =>
    Math.abs(Math.sin(i * 127.1 + j * 311.7 + seed * 74.7) * 43758.5453) % 1;
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const mix = (a: number, b: number, share: number) => a + (b - a) * share * share * (3 - 2 * share);
  return mix(
    mix(corner(i, j), corner(i + 1, j), x - i),
    mix(corner(i, j + 1), corner(i + 1, j + 1), x - i),
    y - j,
  );
}

/** One frame as RGB: a texture that slides two pixels left a frame, warm before the cut and cool after it. */
export function frameOf(frame: number, flaws: Flaw[] = []) {
  const shot = frame < CUT ? 0 : 1;
  const present = flaws.filter((flaw) => (flaw.frame ?? frame) === frame);
  const rgb = Buffer.alloc(3 * WIDTH * HEIGHT);
  for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
    const [x, y] = [(pixel % WIDTH) + 2 * frame, Math.floor(pixel / WIDTH)];
    const light = 70 * noise(x / 14, y / 14, shot) + 30 * noise(x / 4, y / 4, shot + 2);
    rgb.set(
      (shot ? [10, 25, 70] : [80, 60, 20]).map((tint) => tint + light),
      3 * pixel,
    );
    if (present.some((flaw) => inside(flaw, pixel)))
      rgb.fill(255 - 24 * noise(x, y, frame), 3 * pixel, 3 * pixel + 3);
  }
  return rgb;
}

/** Lossless RGB, so that the screen can be held to the exact values. */
export function writeFrames(path: string, frames: Uint8Array[], filter = 'null') {
  const input = `-f rawvideo -pix_fmt rgb24 -s ${WIDTH}x${HEIGHT} -r 24 -i -`;
  ffmpeg(
    [...input.split(' '), '-vf', filter, '-c:v', 'ffv1', '-pix_fmt', 'bgr0', path],
    Buffer.concat(frames),
  );
  return path;
}

export const writeClip = (path: string, flaws: Flaw[]) =>
  writeFrames(
    path,
    Array.from({ length: FRAMES }, (_, frame) => frameOf(frame, flaws)),
  );

/** One frame of a file as RGB, as ffmpeg itself decodes it. */
export function readFrame(path: string, frame: number) {
  const output = '-map 0:v:0 -vsync 0 -frames:v 1 -pix_fmt rgb24 -f rawvideo -';
  return ffmpeg(['-i', path, '-vf', `select=eq(n\\,${frame})`, ...output.split(' ')]);
}

/** The mean difference between two frames within `area`, or else all over. */
export function errorIn(a: Buffer, b: Buffer, area?: Area) {
  if (a.length !== b.length) throw new Error(`${a.length} samples against ${b.length}`);
  let [sum, count] = [0, 0];
  for (let at = 0; at < a.length; at++) {
    if (area && !inside(area, Math.floor(at / 3))) continue;
    sum += Math.abs(a[at] - b[at]);
    count++;
  }
  return sum / count;
}

/** The smallest box that holds every pixel in which two frames differ; null if there is none. */
export function changedArea(a: Buffer, b: Buffer): Area | null {
  const pixels = [...a.keys()].filter((at) => a[at] !== b[at]).map((at) => Math.floor(at / 3));
  if (pixels.length === 0) return null;
  const columns = [...new Set(pixels.map((pixel) => pixel % WIDTH))];
  const [x, y] = [Math.min(...columns), Math.floor(pixels[0] / WIDTH)];
  return { x, y, width: Math.max(...columns) + 1 - x, height: Math.floor(pixels.at(-1)! / WIDTH) + 1 - y };
}
