import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from '../build/sources.mts';

// Jellyfin's portable GPL builds: one release and one recipe for every system, with ffprobe and with their source.
const RELEASE = '8.1.3-2';
const PROJECT = 'https://github.com/jellyfin/jellyfin-ffmpeg';
const ARCHIVES: Partial<Record<string, [name: string, sha256: string]>> = {
  'linux-x64': ['linux64-gpl.tar.xz', '1df84d04c4322902dba81c290508cdf3d89524d210b9fe03154bea6c4e3bfbb6'],
  'linux-arm64': [
    'linuxarm64-gpl.tar.xz',
    '6522585818059cc886363fb1dee86ac9b8579fec3b914337fb92974ef9eb9884',
  ],
  'darwin-x64': ['mac64-gpl.tar.xz', 'd394180f1155f84857544a48a99869f5741ccc50c5a1f73d2797429a2b326448'],
  'darwin-arm64': ['macarm64-gpl.tar.xz', 'd898cc819e7c4e9219d6410ddbdaada0838f14bec6ff89e283639915394cb43f'],
  'win32-x64': ['win64-clang-gpl.zip', 'b65dd5011a80b5abec08bd559489cf188217238c8e38b5bf553504c974f5694d'],
};

export const PINNED_SOURCE = `${PROJECT}/tree/v${RELEASE}`;
export const PINNED_FOLDER = join(root, '.cache', `ffmpeg-${RELEASE}`);

/** Windows' own tar reads zip files, unlike the one that comes with Git. */
const TAR = process.platform === 'win32' ? join(process.env.SystemRoot ?? '', 'System32', 'tar.exe') : 'tar';

async function download(url: string): Promise<Buffer> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  } catch (cause) {
    const advice = 'Try again, or name a folder that holds ffmpeg and ffprobe with --ffmpeg.';
    throw new Error(`${url} could not be downloaded (${(cause as Error).message}). ${advice}`, { cause });
  }
}

/** Unpacks an archive as `folder`, which exists only once it is checked and whole. */
export async function unpackDownload(url: string, sha256: string, folder: string): Promise<void> {
  const bytes = await download(url);
  const digest = createHash('sha256').update(bytes).digest('hex');
  if (digest !== sha256) throw new Error(`${url} has the SHA-256 ${digest}, and not ${sha256}.`);
  const [partial, archive] = [`${folder}.partial`, basename(url)];
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  writeFileSync(join(partial, archive), bytes);
  execFileSync(TAR, ['-xf', archive], { cwd: partial });
  rmSync(join(partial, archive));
  renameSync(partial, folder);
}

/** The folder of this platform's pinned build, which is downloaded once. */
export async function pinnedFfmpeg(): Promise<string> {
  if (existsSync(PINNED_FOLDER)) return PINNED_FOLDER;
  const platform = `${process.platform}-${process.arch}`;
  const archive = ARCHIVES[platform];
  if (!archive) throw new Error(`No ffmpeg is pinned for ${platform}. Name a folder with --ffmpeg.`);
  const [name, sha256] = archive;
  const url = `${PROJECT}/releases/download/v${RELEASE}/jellyfin-ffmpeg_${RELEASE}_portable_${name}`;
  await unpackDownload(url, sha256, PINNED_FOLDER);
  return PINNED_FOLDER;
}
