import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { StoredClip } from '../../../main/projects/clip-table';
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

/** A clip as a project holds it, with no footage behind it. */
export const storedClip = (id: string) =>
  StoredClip.parse({
    ...{ id, name: 'reel.mkv', path: '/films/reel.mkv', relativePath: 'reel.mkv', fingerprint: '1:a' },
    info: { frameCount: 1000, layout: { width: 64, height: 48 } },
    ...{ settings: {}, detect: {}, cuts: null, marked: null, playhead: 0, removed: false },
  });
