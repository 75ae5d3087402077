// npm run dist -- [TARGET…] [--dir] [--test] [--ffmpeg FOLDER] [--homepage URL]
import { readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build as pack, Platform, type Configuration } from 'electron-builder';
import { root } from '../build/sources.mts';
import { stage } from './stage.mts';

const FIRST_WITH_FILE_FUSE = 29;
const FILE_FUSE: Configuration = { electronFuses: { grantFileProtocolExtraPrivileges: false } };

/** Quick to make, and kept apart from what is released. */
const FOR_TEST: Configuration = {
  directories: { output: 'release/test' },
  artifactName: '${productName}-test.${ext}',
  compression: 'store',
  deb: { compression: 'gz' },
  extraMetadata: { homepage: 'https://example.invalid/' },
};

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

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dir: { type: 'boolean' },
    test: { type: 'boolean' },
    ffmpeg: { type: 'string' },
    homepage: { type: 'string' },
  },
});
const { dir, test, ffmpeg, homepage } = values;

try {
  await stage({ folder: ffmpeg && resolve(process.env.INIT_CWD ?? '', ffmpeg), forTest: test });
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
await pack({
  projectDir: root,
  dir,
  ...(positionals.length > 0 && { targets: Platform.current().createTarget(positionals) }),
  publish: 'never',
  config: { ...electronToPack(), ...(test && FOR_TEST), ...(homepage && { extraMetadata: { homepage } }) },
});
