import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { dist, root } from '../build/sources.mts';
import { build } from '../build/targets.mts';
import { fileOf, stageFfmpeg, type FfmpegChoice } from './ffmpeg.mts';

/** electron-builder.yml takes from here. */
const STAGE = join(root, '.cache', 'package');
/** Sizes that the hicolor theme lists. An icon of any other is never shown. */
const ICON_SIZES = [16, 24, 32, 48, 64, 128, 256, 512];

/** The official build that the `node` package installed for this platform. A system's Node may need libraries. */
function stageNode(target: string): void {
  const builds = join(root, 'node_modules', 'node', 'node_modules');
  const own = readdirSync(builds).find((name) => name.endsWith(`-${process.arch}`));
  if (!own) throw new Error(`There is no Node to pack in ${builds}. Run npm ci.`);
  mkdirSync(target, { recursive: true });
  copyFileSync(join(builds, own, 'bin', fileOf('node')), join(target, fileOf('node')));
  // The build for Windows comes without it. There, it stands in Electron's LICENSES.chromium.html.
  const licence = join(builds, own, 'LICENSE');
  if (existsSync(licence)) copyFileSync(licence, join(target, 'LICENSE.node.txt'));
}

/** Node cannot read the app's archive, so the command has the bundles and SQLite a second time. */
function stageCommand(): void {
  stageNode(join(STAGE, 'command'));
  cpSync(dist, join(STAGE, 'command', 'dist'), {
    recursive: true,
    filter: (path) => path !== join(dist, '.cache'),
  });
  for (const name of ['package.json', 'lib', `prebuilds/${process.platform}-${process.arch}.node`]) {
    cpSync(join(root, 'node_modules', 'better-sqlite3', name), join(STAGE, 'sqlite', name), {
      recursive: true,
    });
  }
}

function stageIcons(target: string, ffmpeg: string): void {
  mkdirSync(target, { recursive: true });
  const outputs = ICON_SIZES.flatMap((size) => [
    '-vf',
    `scale=${size}:${size}:flags=area`,
    `${size}x${size}.png`,
  ]);
  execFileSync(ffmpeg, ['-v', 'error', '-i', join(root, 'resources', 'icon.png'), ...outputs], {
    cwd: target,
  });
}

/** Builds, and gathers what else a package holds. An unfit ffmpeg stops it first. */
export async function stage(ffmpeg: FfmpegChoice): Promise<void> {
  rmSync(STAGE, { recursive: true, force: true });
  await stageFfmpeg(join(STAGE, 'ffmpeg'), ffmpeg);
  await build();
  stageCommand();
  if (process.platform === 'linux') stageIcons(join(STAGE, 'icons'), join(STAGE, 'ffmpeg', 'ffmpeg'));
}
