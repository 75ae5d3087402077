// Bundles the tests beside this file, and runs them on Windows' Node: this machine's, or one under Wine.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build as bundle } from 'esbuild';
import { dist, root } from '../../scripts/build/sources.mts';
import { build } from '../../scripts/build/targets.mts';

const NATIVE = process.platform === 'win32';
const runner = resolve(root, process.env.WINDOWS_RUNNER ?? '../shared/labs/windows');
if (!NATIVE && !existsSync(runner)) {
  console.log('The Windows tests were not run: this is not Windows, and WINDOWS_RUNNER names no script.');
  process.exit(process.env.WINDOWS_RUNNER ? 1 : 0);
}

await build();
const outfile = join(root, '.cache', 'windows-tests.cjs');
await bundle({
  entryPoints: [join(import.meta.dirname, 'command.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  logLevel: 'warning',
});

// Under Wine, the process has been seen to stay alive after its last test.
const options = ['--test-reporter=spec', '--test-force-exit', ...process.argv.slice(2)];
const { status } = NATIVE
  ? spawnSync(process.execPath, [...options, outfile], {
      stdio: 'inherit',
      env: { ...process.env, LACUNA_BUILD_FOLDER: dist },
    })
  : spawnSync('bash', [runner, root, '--node', ...options, `Z:${outfile}`], {
      stdio: 'inherit',
      env: {
        ...process.env,
        LACUNA_BUILD_FOLDER: undefined,
        FFMPEG_PATH: undefined,
        FFPROBE_PATH: undefined,
      },
    });
process.exit(status ?? 1);
