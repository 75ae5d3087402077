import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { descendantsOf, HAS_PROC, isAlive } from '../../main/support/processes';
import { frameOf } from '../../support/editor/footage';
import { electronPath, root } from '../../support/editor/requirements';
import { expect, FLAWS, SPECK, test, type Studio } from '../fixtures';

const title = ({ page }: Studio) => page.getByRole('heading', { level: 1 });

test('a file dropped on the window is opened @both', async ({ studio }) => {
  const session = await studio.page.context().newCDPSession(studio.page);
  const data = { items: [], files: [studio.clip], dragOperationsMask: 1 };
  const drag = (type) => session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  for (const type of ['dragEnter', 'dragOver']) await drag(type);
  await studio.page.getByText('Drop videos or a project to open them').waitFor();
  for (const type of ['dragOver', 'dragOver', 'drop']) await drag(type);
  await expect(title(studio)).toContainText('reel.mkv');
  expect((await studio.pixels()).equals(frameOf(0, FLAWS))).toBe(true);
});

test('a second launch hands its files to the first and exits', async ({ studio }) => {
  const name = "l'été 2.mkv";
  copyFileSync(studio.clip, studio.path(name));
  const env = await studio.app.electron!.evaluate(() => ({ ...process.env }));
  const second = spawn(electronPath()!, ['--no-sandbox', root, name], {
    env,
    cwd: studio.folder,
    stdio: 'ignore',
  });
  expect(await once(second, 'exit')).toEqual([0, null]);
  await expect(title(studio)).toContainText(name);
});

test('the queue shows in the task bar, keeps the machine awake and says when it is done', async ({
  editor,
}) => {
  const watch = await editor.app.electron!.evaluateHandle(
    ({ BrowserWindow, Notification, powerSaveBlocker }) => {
      const window = BrowserWindow.getAllWindows().find((window) => window.isVisible())!;
      const awake = () =>
        Array.from({ length: 100 }, (_, id) => powerSaveBlocker.isStarted(id)).includes(true);
      const events: string[] = [];
      window.setProgressBar = (fraction) =>
        void events.push(`${fraction < 0 ? 'idle' : 'busy'}, awake: ${awake()}`);
      window.isFocused = () => false;
      Notification.isSupported = () => true;
      Notification.prototype.show = function () {
        events.push(this.body);
      };
      return events;
    },
  );
  await editor.export(editor.path('awake.mp4'));
  const events = await watch.jsonValue();
  expect(events.filter((event, i) => event !== events[i - 1]).join('; ')).toContain(
    'busy, awake: true; idle, awake: false; 1 done.',
  );
});

test('Copy diagnostics fills the clipboard', async ({ studio }) => {
  await studio.app.menu('help.diagnostics');
  await expect
    .poll(() => studio.app.electron!.evaluate(({ clipboard }) => clipboard.readText()))
    .toMatch(/Electron \d+[^]*ffmpeg[^]*started \(desktop\)/);
});

test('frames skip the main process', async ({ studio }) => {
  const ports = await studio.page.evaluateHandle(() => {
    const byCall = new Map<string, MessagePort>();
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message) {
      byCall.set(message?.name, this);
      postMessage.call(this, message);
    };
    return byCall;
  });
  await studio.open(studio.clip);
  await studio.goTo(20);
  const used = await ports.evaluate(
    (byCall) =>
      new Set(['viewer.frame', 'masks.follow'].map((name) => byCall.get(name)).filter(Boolean)).size,
  );
  expect(used).toBe(2);
});

test('a page that crashes comes back with its project', async ({ studio }) => {
  await studio.open(studio.clip);
  const text = await studio.app.electron!.evaluate(async ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows().find((window) => window.isVisible())!;
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await new Promise((resolve) => webContents.once('did-finish-load', resolve));
    return webContents.executeJavaScript(`new Promise((resolve) => setInterval(() => {
      if (document.querySelector('.viewer[aria-busy=false]')) resolve(document.querySelector('h1').textContent);
    }, 50))`);
  });
  expect(text).toContain('reel.mkv');
  // Playwright does not follow a page through a crash.
  await studio.start();
});

test('the viewer outlives its process, and no process outlives the app', async ({ studio }) => {
  test.skip(!HAS_PROC, 'It follows processes through /proc.');
  await studio.open(studio.clip);
  const electron = studio.app.electron!;
  await electron.evaluate(({ app }) => {
    const workers = app.getAppMetrics().filter(({ serviceName }) => serviceName?.includes('NodeService'));
    if (workers.length === 0) throw new Error('There is no worker to kill.');
    for (const { pid } of workers) process.kill(pid, 'SIGKILL');
  });
  await studio.goTo(SPECK.frame);
  await studio.cover(SPECK);
  expect(await studio.isClean(SPECK)).toBe(true);

  const family = descendantsOf(electron.process().pid!);
  electron.process().kill('SIGKILL');
  await expect.poll(() => family.filter(isAlive)).toEqual([]);
  const { recent } = JSON.parse(readFileSync(studio.path('home/preferences.json'), 'utf8'));
  await studio.start({ files: [recent[0].path] });
  await studio.goTo(SPECK.frame);
  expect(await studio.isClean(SPECK)).toBe(true);
});
