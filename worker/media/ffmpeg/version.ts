import { stat } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { Failure, reportOf } from '../../../common/failure';
import type { Check } from '../../../common/reports';
import { remembered } from '../memory';
import { Child } from './child';
import { findProgram, type Program } from './programs';

/** The flags that differ between the releases of ffmpeg. */
export interface Dialect {
  /** Output flags: neither drop nor repeat a frame. */
  everyFrame: string[];
  /** Input flags: give pictures as they are stored, which is how ffprobe describes them. */
  asStored: string[];
  /** Whether it takes the length of the last frame from the frame rate. */
  timesLastFrame: boolean;
}

async function banner(program: Program): Promise<string> {
  const child = new Child(program, ['-version']);
  const output = await text(child.output);
  await child.succeeded(
    (complaint) => new Failure('ffmpeg-missing', `${findProgram(program)} does not run: ${complaint}.`),
  );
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
  };
}

/** A system's ffmpeg takes longer to start than a short job takes to decode, so its banner is kept on disk. */
async function rememberedBanner(path: string): Promise<string> {
  const { size, ctimeMs } = await stat(path);
  return remembered(['banner', path, size, ctimeMs], () => banner('ffmpeg'));
}

const dialects = new Map<string, Promise<Dialect>>();

export async function ffmpegDialect(): Promise<Dialect> {
  const path = findProgram('ffmpeg');
  const dialect = dialects.get(path) ?? rememberedBanner(path).then(dialectOf);
  dialects.set(path, dialect);
  dialect.catch(() => dialects.delete(path));
  return dialect;
}

async function check(name: Program): Promise<Check> {
  try {
    const version = /version (\S+)/.exec(await banner(name))?.[1];
    return { name, ok: version !== undefined, detail: `${version ?? 'unknown'} at ${findProgram(name)}` };
  } catch (error) {
    return { name, ok: false, detail: reportOf(error).message };
  }
}

export const ffmpegChecks = (): Promise<Check[]> => Promise.all([check('ffmpeg'), check('ffprobe')]);
