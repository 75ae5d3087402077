import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../build/sources.mts';

const NOTICE = `These are ffmpeg and ffprobe, from the FFmpeg project. Lacuna runs them as separate
programs, and you may replace them. They are under the GNU General Public License, version 3,
which is in LICENSE.txt. Their source is at https://ffmpeg.org/download.html; the versions and
the options that they were built with follow.`;

const fileOf = (program: string): string => (process.platform === 'win32' ? `${program}.exe` : program);
const versionOf = (path: string): string => execFileSync(path, ['-version'], { encoding: 'utf8' });

/** A static build from npm. The system's own would need libraries that other machines lack. */
function staticBuild(program: string): string {
  const installer = `@${program}-installer/${process.platform}-${process.arch}`;
  const builds = ['ffmpeg-static', installer]
    .map((name) => join(root, 'node_modules', name, fileOf(program)))
    .filter(existsSync);
  if (builds.length === 0) throw new Error(`There is no ${program} to pack: ${installer} is not installed.`);
  const free = builds.find((path) => !versionOf(path).includes('--enable-nonfree'));
  if (!free) console.warn(`This ${program} was built with --enable-nonfree. Do not pass the package on.`);
  return free ?? builds[0];
}

/** Fills `folder` with this platform's ffmpeg and ffprobe, and their licence. */
export function stageFfmpeg(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const versions = ['ffmpeg', 'ffprobe'].map((program) => {
    const path = join(folder, fileOf(program));
    copyFileSync(staticBuild(program), path);
    // npm leaves it runnable by its owner alone, and an installed app belongs to root.
    chmodSync(path, 0o755);
    return versionOf(path);
  });
  copyFileSync(join(root, 'resources', 'ffmpeg-GPL-3.0.txt'), join(folder, 'LICENSE.txt'));
  writeFileSync(join(folder, 'README.txt'), [NOTICE, ...versions].join('\n\n'));
}
