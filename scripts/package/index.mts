import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from '../build/sources.mts';
import { build } from '../build/targets.mts';
import { stageFfmpeg } from './ffmpeg.mts';

/** An Electron that is already on this machine is packed as it is, as the electron package would run it. */
function localElectron(): string[] {
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (!folder) return [];
  const version = readFileSync(join(folder, 'version'), 'utf8').trim().replace(/^v/, '');
  return [`-c.electronDist=${folder}`, `-c.electronVersion=${version}`];
}

await build();
stageFfmpeg(join(root, '.cache', 'ffmpeg'));
const builder = createRequire(import.meta.url).resolve('electron-builder/cli.js');
const args = [builder, '--publish=never', ...localElectron(), ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' }).status ?? 1;
