import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, expect, type Page } from '@playwright/test';
import { bareEnvironment } from './workspace';

const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/** An ordinary user, who works in `folder` and has nothing on PATH. */
export function userIn(folder: string, display: object = {}) {
  if (NOBODY) chownSync(folder, NOBODY.uid, NOBODY.gid);
  const home = join(folder, 'home');

  function start([program, ...args]: string[], env: object = {}) {
    const own = process.platform === 'linux' && {
      HOME: folder,
      XDG_CONFIG_HOME: undefined,
      XDG_CACHE_HOME: undefined,
    };
    const child = spawn(program, args, {
      ...NOBODY,
      cwd: folder,
      env: { ...bareEnvironment(home), ...own, ...display, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const said = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (said.stdout += text));
    child.stderr.on('data', (text) => (said.stderr += text));
    return { child, said, ended: once(child, 'close').then(([code]) => ({ code, ...said })) };
  }

  /** The fuses shut out Playwright's own way into Electron, so the page is reached through Chromium's. */
  async function inApp(words: string[], use: (page: Page) => Promise<void>) {
    // With its fuses set, the app heeds neither of these.
    const fused = { ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '--require nothing' };
    const { child, said, ended } = start([...words, '--remote-debugging-port=0'], fused);
    try {
      await expect.poll(() => said.stderr).toMatch(/ws:\S+\s/);
      const browser = await chromium.connectOverCDP(/ws:\S+/.exec(said.stderr)![0], { noDefaults: true });
      const [context] = browser.contexts();
      const page = context.pages()[0] ?? (await context.waitForEvent('page'));
      await use(page);
      await page.close();
      await ended;
    } finally {
      child.kill();
    }
  }

  return { folder, home, start, inApp, run: (words: string[], env?: object) => start(words, env).ended };
}
export type User = ReturnType<typeof userIn>;
