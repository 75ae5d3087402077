import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base } from '@playwright/test';
import { root } from '../support/editor/requirements';

/** `folder` lies outside the checkout, so that nothing in it can reach the checkout's node_modules. */
export const test = base.extend<{ folder: string }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern.
  async folder({}, use) {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'lacuna-packaged-')));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  },
});

/** Runs the npm that started the tests. Naming its script spares Windows a shell. */
export const npm = (args: string[], cwd = root) =>
  execFileSync(process.execPath, [process.env.npm_execpath!, ...args], { cwd, encoding: 'utf8' });

/** Nothing in it leads to an ffmpeg or to the checkout's build. */
export const bareEnvironment = (home: string) => ({
  ...process.env,
  PATH: '',
  FFMPEG_PATH: undefined,
  FFPROBE_PATH: undefined,
  ELECTRON_OVERRIDE_DIST_PATH: undefined,
  LACUNA_BUILD_FOLDER: undefined,
  LACUNA_HOME: home,
});
