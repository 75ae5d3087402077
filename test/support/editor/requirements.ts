import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { chromium } from '@playwright/test';

export type Host = 'desktop' | 'browser';

export const root = resolve(__dirname, '../../..');

const onPath = (...names: string[]) =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

/** Never downloads, as asking the `electron` package itself would. */
export function electronPath() {
  const own = join(root, 'node_modules/electron');
  const name = existsSync(join(own, 'path.txt')) ? readFileSync(join(own, 'path.txt'), 'utf8') : 'electron';
  const path = join(process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(own, 'dist'), name);
  return existsSync(path) ? path : undefined;
}

export function chromiumPath() {
  const candidates = [
    process.env.CHROMIUM_PATH,
    chromium.executablePath(),
    onPath('chromium', 'chromium-browser', 'google-chrome'),
  ];
  return candidates.find((path) => path && existsSync(path));
}

const hasDisplay = () => process.platform !== 'linux' || Boolean(process.env.DISPLAY);

function lackOf(host: Host) {
  if (host === 'browser')
    return chromiumPath()
      ? ''
      : 'There is no Chromium. Run `npx playwright install chromium`, or set CHROMIUM_PATH.';
  if (!electronPath()) return 'Electron is not downloaded. Run `npx install-electron`.';
  return hasDisplay() || onPath('Xvfb') ? '' : 'There is no display. Install xvfb.';
}

/** Why `host` cannot be tested here and how to mend that, or '' if it can. In CI a lack is an error. */
export function reasonToSkip(host: Host) {
  const lack = lackOf(host);
  if (lack && process.env.CI) throw new Error(lack);
  return lack;
}

/** The machine's own display, or else a virtual one. */
export async function openDisplay() {
  if (hasDisplay()) return { env: {}, close() {} };
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '2048x1280x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const close = () => void server.kill();
  process.once('exit', close);
  const [number] = await once(server.stdout, 'data');
  return { env: { DISPLAY: `:${String(number).trim()}` }, close };
}
