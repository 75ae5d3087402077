import { stat } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { Failure, reportOf } from '../../../common/failure';
import type { Check } from '../../../common/reports';
import { remembered } from '../memory';
import { Child } from './child';
import { ffmpegPath, findProgram, type Program } from './programs';

/** What differs between the releases of ffmpeg. */
export interface Dialect {
  /** Output flags: neither drop nor repeat a frame. */
  everyFrame: string[];
  /** Input flags: give pictures as they are stored, which is how ffprobe describes them. */
  asStored: string[];
  /** Whether it takes the length of the last frame from the frame rate. */
  timesLastFrame: boolean;
  /** The bits of the samples that it decodes half floats to. Without any, it rounds all floats to integers. */
  halfFloatBits?: 16 | 32;
  newerThanInstalledProbe: boolean;
}

async function banner(path: string): Promise<string> {
  const child = new Child(path, ['-version']);
  const output = await text(child.output);
  await child.succeeded((complaint) => new Failure('ffmpeg-missing', `${path} does not run: ${complaint}.`));
  return output;
}

/** Builds from git have no release number, so this goes by the version of libavformat. */
function dialectOf(versions: string): Dialect {
  const [, major, minor] = /libavformat\s+(\d+)\.\s*(\d+)/.exec(versions) ?? [];
  const library = 1000 * Number(major) + Number(minor);
  const [release51, release71] = [library >= 59_027, library >= 61_007];
  return {
    everyFrame: [release51 ? '-fps_mode' : '-vsync', 'passthrough'],
    asStored: ['-noautorotate', ...(release71 ? ['-apply_cropping', 'codec'] : [])],
    timesLastFrame: release51,
    halfFloatBits: library >= 62_000 ? 16 : library >= 58_076 ? 32 : undefined,
    newerThanInstalledProbe: library >= 60_000,
  };
}

/** A system's ffmpeg takes longer to start than a short job takes to decode, so its banner is kept on disk. */
async function rememberedBanner(path: string): Promise<string> {
  const { size, ctimeMs } = await stat(path);
  return remembered(['banner', path, size, ctimeMs], () => banner(path));
}

const dialects = new Map<string, Promise<Dialect>>();

export async function ffmpegDialect(): Promise<Dialect> {
  const path = ffmpegPath();
  const dialect = dialects.get(path) ?? rememberedBanner(path).then(dialectOf);
  dialects.set(path, dialect);
  dialect.catch(() => dialects.delete(path));
  return dialect;
}

/** The installed ffprobe starts ten times faster than a system's, but must know every codec that ffmpeg does. */
export async function ffprobePath(): Promise<string> {
  const outdated = await ffmpegDialect().then(
    ({ newerThanInstalledProbe }) => newerThanInstalledProbe,
    () => false,
  );
  return findProgram('ffprobe', !outdated);
}

async function check(name: Program, find: () => string | Promise<string>): Promise<Check> {
  try {
    const path = await find();
    const version = /version (\S+)/.exec(await banner(path))?.[1];
    return { name, ok: version !== undefined, detail: `${version ?? 'unknown'} at ${path}` };
  } catch (error) {
    return { name, ok: false, detail: reportOf(error).message };
  }
}

export const ffmpegChecks = (): Promise<Check[]> =>
  Promise.all([check('ffmpeg', ffmpegPath), check('ffprobe', ffprobePath)]);
