import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { framesIn, makeClip } from '../support/clips';
import { speck } from '../support/masks';
import { descendantsOf, HAS_PROC, isAlive, workersOf } from '../support/processes';
import { startServices, userFolder } from '../support/services';

const settings = { format: 'ffv1' } as const;

async function withClips(...names: string[]) {
  const folder = userFolder();
  const app = await startServices(...names.map((name) => makeClip(folder, name)));
  return { folder, app, ids: app.project().clips.map(({ id }) => id) };
}

test('a batch goes to a folder under free names, past a clip that has gone, and on after a quit', async () => {
  const { folder, app, ids } = await withClips('a.mkv', 'b.mkv');
  const out = join(folder, 'out');
  mkdirSync(out);
  await app.paint(ids[0], speck('a', 3));
  const file = app.chosen(out, 'export-folder');
  await app.call('queue.pause', { paused: true });
  for (const clipId of [ids[0], ids[1], ids[0]]) await app.call('queue.export', { clipId, settings, file });
  await app.call('queue.pause', { paused: false });
  await app.quit();
  rmSync(join(folder, 'b.mkv'));

  const next = await startServices();
  await next.until(() => next.project().jobs[2].status === 'done');
  expect(next.project().jobs.map(({ failure }) => failure?.code)).toEqual([
    undefined,
    'file-missing',
    undefined,
  ]);
  expect(readdirSync(out).sort()).toEqual(['a-restored 2.mkv', 'a-restored.mkv']);
  expect(framesIn(join(out, 'a-restored.mkv'))).toBe(12);

  const restored = () => next.call('viewer.restored', { clipId: ids[0], range: { from: 0, to: 12 } });
  expect(await restored()).toEqual([{ from: 3, to: 4 }]);
  expect((await next.call('cache.usage', {})).bytes).toBeGreaterThan(0);
  await next.call('cache.setCap', { cap: 1 });
  expect([await next.call('cache.usage', {}), await restored()]).toEqual([{ bytes: 0, cap: 1 }, []]);
});

test("an export reaches only what was chosen for it, and never the project's own files", async () => {
  const { folder, app, ids } = await withClips('a.mkv', 'b.mkv');
  linkSync(join(folder, 'b.mkv'), join(folder, 'link.mkv'));
  const out = join(folder, 'out.mkv');
  const exportTo = (file: string) => app.call('queue.export', { clipId: ids[0], settings, file });
  for (const file of [
    out,
    app.chosen(out),
    app.saved(join(folder, 'link.mkv')),
    app.saved(app.project().path),
  ]) {
    await expect(exportTo(file)).rejects.toMatchObject({ code: 'forbidden' });
  }
  await expect(app.call('clips.add', { file: join(folder, 'a.mkv') })).rejects.toMatchObject({
    code: 'forbidden',
  });

  const chosenWhileFree = app.saved(out);
  writeFileSync(out, 'Made meanwhile.');
  const refused = await exportTo(chosenWhileFree);
  await app.until(() => app.job(refused).failure);
  expect([app.job(refused).failure?.code, readFileSync(out, 'utf8')]).toEqual([
    'file-exists',
    'Made meanwhile.',
  ]);
  const agreed = await exportTo(app.saved(out));
  await app.until(() => app.job(agreed).status === 'done');
  expect(framesIn(out)).toBe(12);
});

test('a project from elsewhere opens with its queue paused, and may replace no file', async () => {
  const { folder, app, ids } = await withClips('a.mkv');
  const [out, copy] = [join(folder, 'out.mkv'), join(folder, 'sent.lacuna')];
  writeFileSync(out, 'Precious.');
  const { path } = app.project();
  await app.call('queue.export', { clipId: ids[0], settings, file: app.saved(out) });
  await app.call('project.close', {});
  copyFileSync(path, copy);

  for (let times = 0; times < 2; times++) {
    await app.call('project.open', { file: app.chosen(copy) });
    expect(app.project()).toMatchObject({
      queuePaused: true,
      jobs: [{ status: 'waiting', output: { overwrite: false } }],
    });
    await app.call('project.close', {});
  }
  expect(readFileSync(out, 'utf8')).toBe('Precious.');
});

test.runIf(HAS_PROC)('killed workers are reported, leave nothing behind, and are replaced', async () => {
  const folder = userFolder();
  const app = await startServices(makeClip(folder, 'long.mkv', { frames: 150, size: '320x240' }));
  const clipId = app.project().clips[0].id;
  const out = join(folder, 'out.mp4');
  await app.paint(clipId, speck('logo', 0, { frames: { from: 0, to: 150 } }));
  await app.call('clips.update', {
    clipId,
    settings: { method: 'paper', solver: { iterations: 10_000, tolerance: 0 } },
  });
  const jobId = await app.call('queue.export', { clipId, settings: {}, file: app.saved(out) });
  await app.until(() => app.job(jobId).progress);

  const family = descendantsOf(process.pid);
  expect(getPriority(workersOf(process.pid, 'job')[0])).toBeGreaterThanOrEqual(10);
  const asked = app.call('viewer.frame', { clipId, frame: 100 });
  for (const role of ['job', 'viewer'] as const)
    for (const pid of workersOf(process.pid, role)) process.kill(pid, 'SIGKILL');
  expect((await asked).width).toBe(320);
  await app.until(() => app.job(jobId).failure);
  expect(app.job(jobId).failure).toMatchObject({
    code: 'worker-died',
    message: expect.stringContaining('SIGKILL'),
  });
  await app.until(() => !family.some(isAlive));
  expect(existsSync(out)).toBe(false);

  await app.call('queue.retry', { jobId });
  await app.until(() => app.job(jobId).progress);
  await app.call('queue.cancel', { jobId });
  expect(app.job(jobId).status).toBe('cancelled');
  expect(readdirSync(folder).sort()).toEqual(['home', 'long.mkv']);
  await app.quit();
  await app.until(() => descendantsOf(process.pid).length === 0);
});
