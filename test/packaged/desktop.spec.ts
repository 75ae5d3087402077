import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, lstatSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { holdsLock, sandboxesOfPages } from '../main/support/processes';
import { openDisplay, root } from '../support/editor/requirements';
import { filesOf, install, MAY_INSTALL, purge, undeclaredLibraries } from './debian';
import { restoreSample } from './sample';
import { userIn } from './user';
import { npm, test } from './workspace';

const LINUX = process.platform === 'linux';
const built = (...names: string[]) => join(root, 'release', 'test', ...names);

function expectComplete(resources: string) {
  const shipped = readdirSync(resources, { recursive: true }) as string[];
  expect(shipped).toEqual(expect.arrayContaining(['THIRD-PARTY-NOTICES.txt', join('ffmpeg', 'LICENSE.txt')]));
  // This platform's SQLite, for the app and for the command.
  expect(shipped.filter((name) => name.endsWith('.node'))).toHaveLength(2);
}

test.beforeAll(() => {
  test.setTimeout(600_000);
  npm(['run', 'dist', '--', '--test', ...(LINUX ? ['deb', 'tar.gz'] : ['--dir'])]);
});

test('from the installed deb, an ordinary user restores the sample, with the sandbox on', async ({
  folder,
}) => {
  test.skip(!LINUX || !MAY_INSTALL, 'The deb is installed only on Linux, as root or with CI=true.');
  install(built('Lacuna-test.deb'));
  const display = await openDisplay();
  try {
    expectComplete('/opt/Lacuna/resources');
    const programs = ['/opt/Lacuna/lacuna', '/opt/Lacuna/resources/command/node'];
    expect(undeclaredLibraries('lacuna', programs)).toEqual([]);
    const icons = filesOf('lacuna').flatMap((path) => /hicolor\/(.*)\/lacuna\.png$/.exec(path)?.[1] ?? []);
    const listed = /^Directories=(.*)/m.exec(
      readFileSync('/usr/share/icons/hicolor/index.theme', 'utf8'),
    )![1];
    expect(icons).toContain('48x48/apps');
    expect(listed.split(',')).toEqual(expect.arrayContaining(icons));

    const user = userIn(folder, display.env);
    const project = await restoreSample(user, ['/opt/Lacuna/lacuna'], ['/usr/bin/lacuna']);

    // The command opens the project in the app, which then holds it.
    const { child, ended } = user.start(['/usr/bin/lacuna', project]);
    try {
      await expect.poll(() => new Set(sandboxesOfPages(child.pid!))).toEqual(new Set([true]));
      await expect.poll(() => holdsLock(child.pid!, project)).toBe(true);
    } finally {
      child.kill();
    }
    expect(await ended).toMatchObject({ code: 0, stderr: '' });
  } finally {
    display.close();
    purge('lacuna');
  }
  expect(
    ['/usr/bin/lacuna', '/opt/Lacuna'].filter((path) => lstatSync(path, { throwIfNoEntry: false })),
  ).toEqual([]);
});

test("the tar.gz's program is also the command, as an AppImage's must be, and needs no display", async ({
  folder,
}) => {
  test.skip(!LINUX, 'Only Linux has it.');
  const app = join(folder, 'An app, here');
  mkdirSync(app);
  execFileSync('tar', ['-xf', built('Lacuna-test.tar.gz'), '-C', app, '--strip-components=1']);
  expectComplete(join(app, 'resources'));
  const { run } = userIn(folder, { DISPLAY: undefined, WAYLAND_DISPLAY: undefined });
  // An AppImage adds this flag where Chromium's sandbox cannot work.
  const lacuna = (...words: string[]) => run([join(app, 'lacuna'), '--no-sandbox', ...words]);

  const demo = await lacuna('demo', '-o', 'a demo.mp4', '--preset', 'fast', '--json');
  expect(demo.code, demo.stderr).toBe(0);
  expect(JSON.parse(demo.stdout)).toMatchObject({ output: join(folder, 'a demo.mp4'), repairedFrames: 60 });
  expect(await lacuna('restore')).toMatchObject({ code: 2, stderr: expect.stringContaining('--output') });
});

test('on Windows and macOS, the unpacked app and its command restore the sample', async ({ folder }) => {
  test.skip(LINUX, 'Linux has packages to try.');
  const WINDOWS = process.platform === 'win32';
  const [program, resources] = WINDOWS
    ? ['Lacuna.exe', 'resources']
    : ['Lacuna.app/Contents/MacOS/Lacuna', 'Lacuna.app/Contents/Resources'];
  const app = join(folder, 'An app, here');
  const unpacked = readdirSync(built()).find((name) => existsSync(built(name, program)))!;
  cpSync(built(unpacked), app, { recursive: true, verbatimSymlinks: true });
  expectComplete(join(app, resources));

  const bin = join(app, resources, 'bin');
  const command = WINDOWS
    ? [process.env.ComSpec!, '/d', '/c', 'call', join(bin, 'lacuna.cmd')]
    : [join(bin, 'lacuna')];
  await restoreSample(userIn(folder), [join(app, program)], command);
});
