import { execFileSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import type { Size } from '../../../common/geometry';
import { createRaster, type Raster } from '../../../scripts/ageing/raster';
import { ffmpegPath } from '../../../worker/media';
import { ffmpegDialect } from '../../../worker/media/ffmpeg/version';

const ffmpeg = (args: string[], options: { input?: Uint8Array; cwd?: string }): Buffer =>
  execFileSync(ffmpegPath(), ['-v', 'error', '-y', ...args], { ...options, maxBuffer: 2 ** 31 });

export const CODINGS = {
  film: ['-c:v', 'ffv1', '-pix_fmt', 'yuv420p'],
  tape: ['-vf', 'setfield=tff', '-c:v', 'ffv1', '-pix_fmt', 'yuv422p'],
  compressed: ['-c:v', 'libx264', '-crf', '14', '-pix_fmt', 'yuv420p'],
  rgb: ['-c:v', 'ffv1', '-pix_fmt', 'bgr0'],
};

export function writePictures(path: string, pictures: Raster[], output: string[]): void {
  const [{ width, height, channels }] = pictures;
  const raw = ['-f', 'rawvideo', '-pix_fmt', channels === 1 ? 'gray' : 'rgb24', '-s', `${width}x${height}`];
  const bytes = Buffer.concat(
    pictures.map(({ values }) => new Uint8Array(new Uint8ClampedArray(values).buffer)),
  );
  ffmpeg([...raw, '-i', '-', ...output, path], { input: bytes });
}

/** A filter keeps any file of its own beside the clip. */
export async function readPictures(
  path: string,
  size: Size,
  count: number,
  filter = 'null',
): Promise<Raster[]> {
  const frames = ['-an', '-vf', filter, ...(await ffmpegDialect()).everyFrame, '-frames:v', `${count}`];
  const bytes = ffmpeg(['-i', resolve(path), ...frames, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'], {
    cwd: dirname(path),
  });
  const length = 3 * size.width * size.height;
  if (bytes.length < count * length) throw new Error(`${path} has fewer than ${count} frames.`);
  return Array.from({ length: count }, (_, i) => {
    const picture = createRaster(size);
    picture.values.set(bytes.subarray(i * length, (i + 1) * length));
    return picture;
  });
}
