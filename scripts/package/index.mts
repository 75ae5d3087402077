import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { build as pack, type Configuration } from 'electron-builder';
import { root } from '../build/sources.mts';
import { build } from '../build/targets.mts';
import { stageFfmpeg } from './ffmpeg.mts';

const FIRST_WITH_FILE_FUSE = 29;
const FILE_FUSE: Configuration = { electronFuses: { grantFileProtocolExtraPrivileges: false } };

/** An Electron that is already on this machine is packed in place of a download, however old it is. */
function electronToPack(): Configuration {
  const electronDist = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (!electronDist) return FILE_FUSE;
  const electronVersion = readFileSync(join(electronDist, 'version'), 'utf8').trim().replace(/^v/, '');
  return {
    electronDist,
    electronVersion,
    ...(parseInt(electronVersion) >= FIRST_WITH_FILE_FUSE && FILE_FUSE),
    afterPack: ({ packager, appOutDir }) =>
      rmSync(join(packager.getResourcesDir(appOutDir), 'default_app.asar'), { force: true }),
  };
}

const { dir, homepage } = parseArgs({
  options: { dir: { type: 'boolean' }, homepage: { type: 'string' } },
}).values;

await build();
stageFfmpeg(join(root, '.cache', 'ffmpeg'));
await pack({
  projectDir: root,
  dir,
  publish: 'never',
  config: { ...electronToPack(), ...(homepage && { extraMetadata: { homepage } }) },
});
