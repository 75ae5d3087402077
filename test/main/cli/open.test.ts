import { existsSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../support/folders';
import { workplace } from './command';

/** Runs `lacuna` until it serves the editor, then stops it and gives what it said on stderr. */
async function reasonForBrowser(env, line = '') {
  const { child, said, ended } = workplace({ WAYLAND_DISPLAY: '', ...env }).start(line);
  const [url] = await vi.waitUntil(() => /http:\/\/127\.0\.0\.1:\S+/.exec(said.stdout), 60_000);
  expect((await fetch(new URL('/', url))).status).toBe(403);
  child.kill('SIGINT');
  const { code, stderr } = await ended;
  expect(code).toBe(0);
  return stderr;
}

describe.runIf(process.platform === 'linux')('the editor is served in the browser', () => {
  test('when asked', async () => {
    expect(await reasonForBrowser({}, '--browser')).toBe('');
  });

  test('when there is no display', async () => {
    expect(await reasonForBrowser({ DISPLAY: '' })).toMatch(/^There is no display, so .*browser.*\n$/);
  });

  test('when Electron cannot be downloaded', async ({ skip }) => {
    skip(existsSync('node_modules/electron/path.txt'), 'Electron has been downloaded already.');
    const mirror = createServer((_request, response) => response.writeHead(404).end()).listen(0, '127.0.0.1');
    onTestFinished(() => void mirror.close());
    await once(mirror, 'listening');
    const stderr = await reasonForBrowser({
      DISPLAY: ':0',
      ELECTRON_OVERRIDE_DIST_PATH: '',
      ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/`,
    });
    expect(stderr).toMatch(/^(Downloading.*\n)?Electron could not be downloaded, so .*\n$/);
  });

  test('when Electron does not start', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'electron'), '#!/bin/sh\necho libnss3.so is missing >&2; exit 127', {
      mode: 0o755,
    });
    const stderr = await reasonForBrowser({ DISPLAY: ':0', ELECTRON_OVERRIDE_DIST_PATH: folder });
    expect(stderr).toMatch(/^(Downloading.*\n)?Electron could not start \(libnss3.so is missing\), so .*\n$/);
  });
});
