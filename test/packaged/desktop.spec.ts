import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, expect, type Page } from '@playwright/test';
import { ProjectFile } from '../../main/projects/project-file';
import { evaluate } from '../../worker/evaluate';
import { damageTrack } from '../../worker/jobs/damage';
import { openSource } from '../../worker/media';
import { sampleFootage, sampleMasks } from '../../worker/sample';
import { openDisplay, root } from '../support/editor/requirements';
import { bareEnvironment, npm, test } from './workspace';

const LAYOUT = {
  linux: { program: 'lacuna', resources: 'resources' },
  win32: { program: 'Lacuna.exe', resources: 'resources' },
  darwin: { program: 'Lacuna.app/Contents/MacOS/Lacuna', resources: 'Lacuna.app/Contents/Resources' },
}[process.platform];

function install(folder: string) {
  npm(['run', 'dist', '--', '--dir']);
  const built = readdirSync(join(root, 'release')).find((name) =>
    existsSync(join(root, 'release', name, LAYOUT.program)),
  );
  const app = join(folder, 'An app, here');
  cpSync(join(root, 'release', built!), app, { recursive: true, verbatimSymlinks: true });
  return app;
}

/** The fuses shut out Playwright's own way into Electron, so the page is reached through Chromium's. */
async function run(app: string, home: string, files: string[], use: (page: Page) => Promise<void>) {
  const display = await openDisplay();
  // The unpacked app's sandbox helper lacks the rights that an installer gives it.
  const flags = ['--remote-debugging-port=0', ...(process.platform === 'linux' ? ['--no-sandbox'] : [])];
  // With its fuses set, the app heeds neither of these.
  const fused = { ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '--require nothing' };
  const child = spawn(join(app, LAYOUT.program), [...flags, ...files], {
    cwd: app,
    env: { ...bareEnvironment(home), ...display.env, ...fused },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  try {
    let log = '';
    child.stderr.on('data', (text) => (log += text));
    await expect.poll(() => log).toMatch(/ws:\S+\s/);
    const [context] = (
      await chromium.connectOverCDP(/ws:\S+/.exec(log)![0], { noDefaults: true })
    ).contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await use(page);
    await page.close();
    await exited;
  } finally {
    child.kill();
    display.close();
  }
}

/** A test cannot answer the system's save dialog, so the export is left in the queue for the next start. */
function queueExport(projectPath: string, path: string) {
  const project = ProjectFile.open(projectPath);
  const [clip] = project.clips.all();
  const output = { path, overwrite: false, settings: { format: 'h264' } };
  const job = { id: 'export', clipId: clip.id, kind: 'export', range: null, output, status: 'waiting' };
  project.write(() =>
    project.queue.write({ paused: false, jobs: [{ ...job, failure: null, report: null }] }),
  );
  project.close();
  return clip.path;
}

async function decibelsInHoles(path: string) {
  const { signal } = new AbortController();
  const truth = sampleFootage({ damaged: false });
  const { hole } = await evaluate(
    await openSource(path, signal),
    truth,
    damageTrack(truth.layout, sampleMasks()),
    signal,
  );
  return hole!.psnr;
}

test('the packaged app restores and exports the sample, away from the checkout and with nothing on PATH', async ({
  folder,
}) => {
  const [app, home, output] = [install(folder), join(folder, 'home'), join(folder, 'restored.mp4')];
  const shipped = readdirSync(join(app, LAYOUT.resources), { recursive: true }) as string[];
  expect(shipped).toEqual(expect.arrayContaining(['THIRD-PARTY-NOTICES.txt', join('ffmpeg', 'LICENSE.txt')]));
  expect(shipped.filter((name) => name.endsWith('.node'))).toHaveLength(1);

  await run(app, home, [], async (page) => {
    await page.getByRole('button', { name: 'Try the sample' }).click();
    await expect(page.locator('.viewer[aria-busy=false]')).toBeVisible();
  });
  const project = join(home, 'projects', 'Sample.lacuna');
  const source = queueExport(project, output);
  const outputOrLog = () => existsSync(output) || readFileSync(join(home, 'lacuna.log'), 'utf8');
  await run(app, home, [project], () => expect.poll(outputOrLog).toBe(true));

  expect(await decibelsInHoles(output)).toBeGreaterThan((await decibelsInHoles(source)) + 10);
});
