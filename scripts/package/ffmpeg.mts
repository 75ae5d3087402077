import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from '../build/sources.mts';
import { PINNED_FOLDER, PINNED_SOURCE, pinnedFfmpeg } from './ffmpeg-download.mts';

const PROGRAMS = ['ffmpeg', 'ffprobe'];
/** That of ffmpeg 7. Builds from git have no release number to go by. */
const OLDEST_LIBAVFORMAT = 61;
const ENCODERS = ['libx264', 'libx265'];

export interface FfmpegChoice {
  /** Holds both programs, to be packed in place of the pinned build. */
  folder?: string;
  /** The package is never passed on, so any build will do, and none is downloaded. */
  forTest?: boolean;
}

const noticeOf = (source: string): string => `These are ffmpeg and ffprobe, from the FFmpeg project.
Lacuna runs them as separate programs, and you may replace them. They are under the GNU General
Public License, version 3, which is in LICENSE.txt. Their source is at
${source}
The versions and the options that they were built with follow.`;

export const fileOf = (program: string): string =>
  process.platform === 'win32' ? `${program}.exe` : program;

function programIn(folder: string, program: string): string {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const found = names.find((name) => basename(name) === fileOf(program));
  if (!found) throw new Error(`There is no ${fileOf(program)} in ${folder}.`);
  return join(folder, found);
}

async function chosenPrograms({ folder, forTest }: FfmpegChoice): Promise<string[]> {
  const fromNpm = !folder && forTest && !existsSync(PINNED_FOLDER);
  const installer = (program: string): string =>
    join(root, 'node_modules', `@${program}-installer`, `${process.platform}-${process.arch}`);
  const both = fromNpm ? undefined : (folder ?? (await pinnedFfmpeg()));
  return PROGRAMS.map((program) => programIn(both ?? installer(program), program));
}

/** Why the programs that print these for `-version` may not be released. */
function faultsOf(banners: string[]): string[] {
  const faults = banners.flatMap((banner, index) => {
    const options = banner.split(/\s+/);
    const isCurrent = Number(/libavformat\s+(\d+)/.exec(banner)?.[1]) >= OLDEST_LIBAVFORMAT;
    return [
      options.includes('--enable-nonfree') && 'was built with --enable-nonfree, and may not be passed on',
      options.includes('--enable-shared') && 'needs shared libraries, which other machines lack',
      !isCurrent && 'is older than release 7',
      ...ENCODERS.map((name) => !options.includes(`--enable-${name}`) && `was built without ${name}`),
    ].flatMap((fault) => (fault ? `${PROGRAMS[index]} ${fault}` : []));
  });
  const versions = new Set(banners.map((banner) => /version (\S+)/.exec(banner)?.[1]));
  return versions.size > 1 ? [...faults, `ffmpeg and ffprobe differ (${[...versions].join(', ')})`] : faults;
}

/** Fills `target` with an ffmpeg and an ffprobe that may be released, and their licence. */
export async function stageFfmpeg(target: string, choice: FfmpegChoice): Promise<void> {
  const programs = await chosenPrograms(choice);
  mkdirSync(target, { recursive: true });
  const banners = programs.map((program) => {
    const path = join(target, basename(program));
    copyFileSync(program, path);
    // It may come runnable by its owner alone, and an installed app belongs to root.
    chmodSync(path, 0o755);
    return execFileSync(path, ['-version'], { encoding: 'utf8' });
  });
  const faults = faultsOf(banners);
  if (faults.length > 0 && !choice.forTest) {
    throw new Error(['This ffmpeg cannot be released:', ...faults].join('\n- '));
  }
  const source = programs[0].startsWith(PINNED_FOLDER) ? PINNED_SOURCE : 'https://ffmpeg.org/download.html';
  copyFileSync(join(root, 'resources', 'ffmpeg-GPL-3.0.txt'), join(target, 'LICENSE.txt'));
  writeFileSync(join(target, 'README.txt'), [noticeOf(source), ...banners].join('\n\n'));
}
