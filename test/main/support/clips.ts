import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ffmpegPath } from '../../../worker/media';

const ffmpeg = (...args: string[]) =>
  execFileSync(ffmpegPath(), ['-v', 'error', ...args], { maxBuffer: 2 ** 28 });

export function makeClip(
  folder: string,
  name: string,
  { frames = 12, size = '64x48', scene = `testsrc2=s=${size}` } = {},
) {
  const path = join(folder, name);
  ffmpeg('-f', 'lavfi', '-i', scene, '-frames:v', `${frames}`, '-c:v', 'ffv1', path);
  return path;
}

/** Decodes the whole file, to one byte for each frame. */
export const framesIn = (path: string) =>
  ffmpeg('-i', path, '-s', '1x1', '-pix_fmt', 'gray', '-f', 'rawvideo', '-').length;
