import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { builtFile } from '../../../main/built-file';
import { ffmpegPath } from '../../../worker/media';
import { scratchFolder } from '../support/folders';

export const [WIDTH, HEIGHT] = [96, 64];

/** A folder to run the real command in, and ffmpeg too. Arguments are split at spaces unless given as a list. */
export function workplace(env = {}) {
  const folder = scratchFolder();
  const words = (line: string | string[]) => (Array.isArray(line) ? line : line.split(' ').filter(Boolean));

  function start(line: string | string[]) {
    const child = spawn(process.execPath, [builtFile('cli.cjs'), ...words(line)], {
      cwd: folder,
      env: { ...process.env, LACUNA_HOME: join(folder, '.home'), ...env },
    });
    onTestFinished(() => void child.kill());
    const said = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (said.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (said.stderr += text));
    return { child, said, ended: once(child, 'close').then(([code]) => ({ code, ...said })) };
  }

  const ffmpeg = (line: string) =>
    execFileSync(ffmpegPath(), ['-v', 'error', ...words(line)], { cwd: folder, maxBuffer: 2 ** 28 });

  return {
    folder,
    start,
    ffmpeg,
    path: (...names: string[]) => join(folder, ...names),
    lacuna: (line: string | string[]) => start(line).ended,
    /** The picture of each frame, in order. */
    pixels: (name: string, format = 'rgb24') =>
      ffmpeg(`-i ${name} -an -vsync 0 -pix_fmt ${format} -f rawvideo -`),

    /** Writes clean.mkv, a grainy pan with sound; mask.mkv, a wandering square and a standing line; and clip.mkv. */
    damagedClip(frames = 12) {
      const size = `${WIDTH}x${HEIGHT}`;
      const scene = `geq=r=128+90*sin((X+N)/7)*cos(Y/9):g=128+80*sin((X+N+Y)/11):b=90+Y,noise=alls=3:allf=t`;
      const damage = `geq=lum='255*(eq(X,70)+between(X-mod(N*23,60),0,5)*between(Y-mod(N*17,50),0,5))'`;
      const lossless = `-frames:v ${frames} -c:v ffv1`;
      const blank = (format: string) => `-f lavfi -i color=s=${size}:r=25:d=${frames / 25},format=${format}`;
      ffmpeg(
        `${blank('gbrp')},${scene} -f lavfi -i sine=d=${frames / 25} ${lossless} -pix_fmt bgr0 -c:a flac clean.mkv`,
      );
      ffmpeg(`${blank('gray')},${damage} ${lossless} mask.mkv`);
      const paint = '[0]format=gbrp[a];[1]format=gbrp[b];[a][b]blend=all_mode=lighten';
      ffmpeg(`-i clean.mkv -i mask.mkv -filter_complex ${paint} -c:v ffv1 -pix_fmt bgr0 -c:a copy clip.mkv`);
    },
  };
}
