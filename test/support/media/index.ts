// Real files for tests, made and inspected with ffmpeg itself.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';
import { ExportSettings } from '../../../common/settings';
import { exportClip, openSource } from '../../../worker/media';
import { findProgram, type Program } from '../../../worker/media/ffmpeg/programs';

export const signal = new AbortController().signal;

/** Gives paths in a folder that lasts for the test file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-media-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...names: string[]) => join(folder, ...names);
}

/** The build that npm installs, if there is one for this platform. */
export function installedProgram(program: Program) {
  const file = process.platform === 'win32' ? `${program}.exe` : program;
  const path = resolve(`node_modules/@${program}-installer/${process.platform}-${process.arch}/${file}`);
  return existsSync(path) ? path : undefined;
}

// The installed build makes the same files on every machine, and being static it starts many times faster.
const run = (program: Program, args) =>
  execFileSync(installedProgram(program) ?? findProgram(program), ['-v', 'error', ...args], {
    env: { ...process.env, GCONV_PATH: '' },
    maxBuffer: 2 ** 30,
    stdio: 'pipe',
  });

/** Runs ffmpeg. The flags are split at spaces, and each `$` stands for the next of `values`. */
export function ffmpeg(flags: string, ...values: string[]) {
  return run('ffmpeg', ['-y', ...flags.split(/ +/).map((flag) => (flag === '$' ? values.shift() : flag))]);
}

/** Flags for a moving picture at 25 frames a second, in which no two frames are alike. */
export const pattern = (frames = 10, size = '96x64') =>
  `-f lavfi -i testsrc=s=${size}:r=25,format=yuv444p,noise=alls=12:allf=t,trim=end_frame=${frames}`;

export const tone = (seconds: number, rate = 48000) =>
  `-f lavfi -i anoisesrc=d=${seconds}:r=${rate}:c=pink:seed=1`;

/** Makes a file and gives its path. */
export function make(path: string, flags: string, ...values: string[]) {
  ffmpeg(`${flags} $`, ...values, path);
  return path;
}

export function probe(path: string, ...flags: string[]) {
  const sections = flags.length > 0 ? flags : ['-show_streams', '-show_format', '-show_chapters'];
  return JSON.parse(run('ffprobe', ['-of', 'json', ...sections, path]).toString());
}

export const whole = ({ frameCount }) => ({ from: 0, to: frameCount });

export async function framesOf(footage, range = whole(footage)) {
  const frames: Buffer[] = [];
  for await (const frame of footage.read(range, signal)) frames.push(Buffer.from(frame));
  return frames;
}

export const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');

export const digestsOf = async (footage, range?) => (await framesOf(footage, range)).map(digest);

/** What ffmpeg decodes from a file, read from start to end. */
export const decode = (path: string, pixelFormat: string) =>
  ffmpeg(`-i $ -map 0:v:0 -vsync 0 -pix_fmt ${pixelFormat} -f rawvideo -`, path);

export function meanError(a, b) {
  if (a.length !== b.length) throw new Error(`${a.length} samples against ${b.length}`);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i] - b[i]);
  return sum / a.length;
}

/** Exports a clip unchanged. */
export async function copy(input, path: string, format = 'ffv1', options = {}) {
  const source = typeof input === 'string' ? await openSource(input, signal) : input;
  const { range = whole(source), overwrite = false, ...more } = options;
  const settings = ExportSettings.parse({ format, ...more });
  await exportClip(
    { source, range, settings, output: { path, overwrite } },
    source.read(range, signal),
    signal,
  );
  return path;
}
