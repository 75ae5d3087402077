import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { root } from '../../support/editor/requirements';
import { expect, test } from '../fixtures';

/** Makes one call on a connection of its own, and leaves the reply in `window.reply`. */
const send = (page: Page, name: string, input: object) =>
  page.evaluate(
    (call) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => Object.assign(window, { reply: data, port1 });
      Object.assign(window, { reply: undefined, port1 }).postMessage('lacuna:connect', '/', [port2]);
      port1.postMessage({ kind: 'call', id: 1, ...call });
    },
    { name, input },
  );
const replyOn = (page: Page) => page.evaluate('window.reply');

test('the page has no Node, no network, no permissions and no way out', async ({ studio }) => {
  const { page, app } = studio;
  let requests = 0;
  const server = createServer((_, response) => response.end(`${++requests}`)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const outside = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

  const seen = await page.evaluate(async (outside) => {
    document.head.append(Object.assign(document.createElement('script'), { text: 'window.injected = true' }));
    return {
      globals: ['require', 'process', 'injected'].filter((name) => name in window),
      fetched: await fetch(outside, { mode: 'no-cors' }).then(
        () => true,
        () => false,
      ),
      opened: window.open(outside),
      notifications: await Notification.requestPermission(),
      clipboard: await navigator.clipboard.readText().catch(({ name }) => name),
    };
  }, outside);
  expect(seen).toEqual({
    globals: [],
    fetched: false,
    opened: null,
    notifications: 'denied',
    clipboard: 'NotAllowedError',
  });

  const answers = await app.electron!.evaluate(async ({ BrowserWindow, net }, outside) => {
    const { webContents } = BrowserWindow.getAllWindows().find((window) => window.isVisible())!;
    const prevented = new Promise((resolve) =>
      webContents.once('will-navigate', (event) => resolve(event.defaultPrevented)),
    );
    await webContents.executeJavaScript(`location.href = '${outside}'`);
    const urls = ['lacuna://app/', 'lacuna://app/..%2fdesktop.cjs', 'lacuna://other/', outside];
    const statuses = urls.map((url) =>
      net.fetch(url).then(
        ({ status }) => status,
        () => 'blocked',
      ),
    );
    return [await prevented, ...(await Promise.all(statuses))];
  }, outside);
  server.close();
  expect([answers, requests]).toEqual([[true, 200, 404, 404, 'blocked'], 0]);

  // Playwright would wait for ever for the navigation that was refused.
  await page.reload();
  expect(studio.errors.splice(0).join()).toContain('Content Security Policy');
});

test('the page reaches no file that the user did not choose, and no other window is answered', async ({
  studio,
}) => {
  const { page, app } = studio;
  const opening = app.electron!.waitForEvent('window');
  await app.electron!.evaluate(
    ({ BrowserWindow }, preload) =>
      new BrowserWindow({ webPreferences: { preload } }).loadURL('lacuna://app/'),
    join(root, 'dist/preload.cjs'),
  );
  const stranger = await opening;
  await send(stranger, 'cache.usage', {});

  for (const [name, input] of Object.entries({
    'clips.add': { file: studio.clip },
    'picker.open': { purpose: 'clips', paths: [studio.clip] },
  })) {
    await send(page, name, input);
    await expect.poll(() => replyOn(page)).toMatchObject({ failure: { code: 'forbidden' } });
  }
  const forged = `Promise.all([{ path: ${JSON.stringify(studio.clip)} }, new File([], 'reel.mkv')].map(lacunaDesktop.droppedFile))`;
  expect(await page.evaluate(forged)).toEqual([null, null]);
  expect(await replyOn(stranger)).toBeUndefined();
  await stranger.close();
});
