import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join, parse } from 'node:path';
import { promisify } from 'node:util';
import { ffmpegPath } from '../../../worker/media';
import { planesOf } from '../../../worker/picture/frame';
import { SAMPLE_FRAME_RATE, sampleFootage } from '../../../worker/sample';
import { seeded } from '../../../worker/sample/noise';
import { measure } from './measure';

/** Generated clips are kept here between runs. */
export const FOLDER = join('.cache', 'bench');
const DUSTY_SHARE = 0.002;
const QUIET = ['-v', 'error', '-y'];
const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', '14'];
const MASK_CODEC = ['-c:v', 'ffv1', '-g', '1', '-pix_fmt', 'gray'];

export interface Clip {
  video: string;
  mask: string;
}

export const ffmpeg = (...args: string[]) => measure(ffmpegPath(), [...QUIET, '-nostdin', ...args]);

async function kept(name: string, make: (clip: Clip) => Promise<unknown>): Promise<Clip> {
  const clipIn = (folder: string) => ({ video: join(folder, 'clip.mov'), mask: join(folder, 'mask.mkv') });
  const folder = join(FOLDER, name);
  if (!existsSync(folder)) {
    console.error(`Making ${folder}, once.`);
    mkdirSync(`${folder}.partial`, { recursive: true });
    await make(clipIn(`${folder}.partial`));
    renameSync(`${folder}.partial`, folder);
  }
  return clipIn(folder);
}

function encoder({ width, height }, pixelFormat: string, ...output: string[]) {
  const input = [
    '-f',
    'rawvideo',
    '-pix_fmt',
    pixelFormat,
    '-s',
    `${width}x${height}`,
    '-r',
    `${SAMPLE_FRAME_RATE}`,
  ];
  const child = spawn(ffmpegPath(), [...QUIET, ...input, '-i', '-', ...output], {
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  return {
    write: promisify(child.stdin.write.bind(child.stdin)),
    async end() {
      child.stdin.end();
      if ((await once(child, 'close'))[0] !== 0) throw new Error(`ffmpeg could not write ${output.at(-1)}.`);
    },
  };
}

/** Drops specks, most of them small, until they cover their share of the frame. Gives their mask. */
function addDust(frame: Uint8Array, layout, seed: number): Uint8Array {
  const { width, height } = layout;
  const [, ...chroma] = planesOf(layout);
  const mask = new Uint8Array(width * height);
  const random = seeded(seed);
  for (let covered = 0; covered < DUSTY_SHARE * mask.length;) {
    const [centreX, centreY] = [random(0, width), random(0, height)];
    const radius = 2 + 14 * random() ** 3;
    const level = random() < 0.5 ? 24 : 228;
    for (let y = Math.max(0, Math.ceil(centreY - radius)); y < Math.min(height, centreY + radius); y++) {
      for (let x = Math.max(0, Math.ceil(centreX - radius)); x < Math.min(width, centreX + radius); x++) {
        if (mask[y * width + x] || Math.hypot(x - centreX, y - centreY) > radius) continue;
        mask[y * width + x] = 255;
        frame[y * width + x] = level;
        for (const plane of chroma) frame[plane.offset + (y >> 1) * plane.width + (x >> 1)] = 128;
        covered++;
      }
    }
  }
  return mask;
}

/** The sample's scene in 1080p H.264, with its parallax, ripples and grain, and new dust on every frame. */
export const dustyClip = (frameCount: number) =>
  kept(`1080p-${frameCount}`, async (clip) => {
    const footage = sampleFootage({ damaged: false, worn: false, scale: 3, frameCount });
    const { layout } = footage;
    const video = encoder(layout, 'yuv420p', ...X264, clip.video);
    const mask = encoder(layout, 'gray', ...MASK_CODEC, clip.mask);
    let index = 0;
    for await (const clean of footage.read({ from: 0, to: frameCount }, new AbortController().signal)) {
      const frame = clean.slice();
      const dust = addDust(frame, layout, index++);
      await Promise.all([video.write(frame), mask.write(dust)]);
    }
    await Promise.all([video.end(), mask.end()]);
  });

/** A mask video as long as the dusty clip, all black. */
export async function emptyMask(frameCount: number): Promise<string> {
  const black = [
    '-f',
    'lavfi',
    '-i',
    `color=black:1920x1080:${SAMPLE_FRAME_RATE}`,
    '-frames:v',
    `${frameCount}`,
  ];
  return (await kept(`empty-${frameCount}`, ({ mask }) => ffmpeg(...black, ...MASK_CODEC, mask))).mask;
}

/** The dusty clip enlarged to 3840×2160, in 10-bit 4:2:2 ProRes. */
export const largeClip = (frameCount: number) =>
  kept(`4k-${frameCount}`, async ({ video, mask }) => {
    const small = await dustyClip(frameCount);
    await ffmpeg('-i', small.video, '-vf', 'format=yuv422p10le,scale=3840:2160', '-c:v', 'prores', video);
    await ffmpeg('-i', small.mask, '-vf', 'scale=3840:2160:flags=neighbor', ...MASK_CODEC, mask);
  });

/** The scene at 320×180, with nine pixels in ten lost at random: nearly all of its repair is the solver's. */
export const sparseClip = (frameCount: number) =>
  kept(`sparse-${frameCount}`, async ({ video, mask }) => {
    const small = ['-i', (await dustyClip(frameCount)).video, '-vf'];
    await ffmpeg(...small, 'scale=320:180', '-c:v', 'png', video);
    await ffmpeg(...small, "scale=320:180,format=gray,geq=lum='255*gt(random(0),0.1)'", ...MASK_CODEC, mask);
  });

/** The dusty clip, played forwards again and again. */
export const longClip = (frameCount: number, times: number) =>
  kept(`1080p-${frameCount}x${times}`, async ({ video }) =>
    ffmpeg('-stream_loop', `${times - 1}`, '-i', (await dustyClip(frameCount)).video, '-c', 'copy', video),
  );

/** One picture that masks 220 × 90 pixels of the 1080p clips. */
export async function logoMask(): Promise<string> {
  const box = 'color=black:1920x1080,drawbox=1560:640:220:90:white:fill';
  const { mask } = await kept('logo', ({ mask }) =>
    ffmpeg('-f', 'lavfi', '-i', box, '-frames:v', '1', '-pix_fmt', 'gray', `${mask}.png`),
  );
  return `${mask}.png`;
}

/** The dusty clip as a noisy, interlaced tape: played twice, with each of its frames for a field. */
export const tapeClip = (frameCount: number) =>
  kept(`tape-${frameCount}`, async ({ video }) => {
    const filters = 'scale=720:480,format=yuv422p,interlace,noise=c0s=9:c1s=4:c2s=4:allf=t';
    await ffmpeg(
      '-i',
      (await longClip(frameCount, 2)).video,
      '-vf',
      filters,
      '-c:v',
      'ffvhuff',
      '-f',
      'matroska',
      video,
    );
  });

/** Any clip at 1440 × 1080. */
export const filmClip = (path: string) =>
  kept(`film-${parse(path).name}`, ({ video }) =>
    ffmpeg('-i', path, '-an', '-vf', 'scale=1440:1080', ...X264, video),
  );
