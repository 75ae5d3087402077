import { copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { speck } from '../support/masks';
import { startServices, userFolder } from '../support/services';
import { workplace } from './command';

const statuses = ({ stdout }) => JSON.parse(stdout).jobs.map(({ status, error }) => error?.code ?? status);

test('a bad clip does not stop the rest, and a second run goes on from the first', async () => {
  const { damagedClip, lacuna, path } = workplace();
  damagedClip(4);
  mkdirSync(path('more'));
  writeFileSync(path('more/clip.mkv'), 'not a video');
  const line = 'batch more/clip.mkv clip.mkv --mask mask.mkv -o out --json';

  const first = await lacuna(line);
  expect([first.code, statuses(first)]).toEqual([1, ['unreadable', 'done']]);

  copyFileSync(path('clip.mkv'), path('more/clip.mkv'));
  const second = await lacuna(`${line} --skip-existing`);
  expect([second.code, statuses(second)]).toEqual([0, ['done', 'skipped']]);
  expect(readdirSync(path('out')).sort()).toEqual(['clip-restored 2.mp4', 'clip-restored.mp4']);
});

test("one clip's output never replaces another's source", async () => {
  const { damagedClip, lacuna, path } = workplace();
  damagedClip(2);
  copyFileSync(path('clip.mkv'), path('clip-restored.mkv'));
  const run = await lacuna(
    'batch clip.mkv clip-restored.mkv --mask mask.mkv -o . --format ffv1 --force --json',
  );
  expect(statuses(run)).toEqual(['forbidden', 'done']);
  expect(readFileSync(path('clip-restored.mkv'))).toEqual(readFileSync(path('clip.mkv')));
});

test("a project's clips are restored with their own masks, and from its cache the second time", async () => {
  const { damagedClip, lacuna, path } = workplace();
  damagedClip(4);
  userFolder();
  const app = await startServices(path('clip.mkv'), path('clean.mkv'));
  await app.paint(app.project().clips[0].id, speck('a', 2));
  const line = ['batch', app.project().path, '-o', 'out', '--force', '--json'];
  expect(statuses(await lacuna(line))).toEqual(['project-in-use']);
  await app.quit();
  renameSync(path('clean.mkv'), path('moved.mkv'));

  for (const reusedFrames of [0, 1]) {
    expect(JSON.parse((await lacuna(line)).stdout).jobs).toMatchObject([
      { status: 'done', frames: 4, repairedFrames: 1, reusedFrames },
      { status: 'failed', error: { code: 'file-missing' } },
    ]);
  }
});

test('corrections need no mask, are those of `restore`, and are named', async () => {
  const { damagedClip, lacuna, pixels } = workplace();
  damagedClip(8);
  const flags = '--deflicker 1 --stabilise 1 --denoise 0.7 --format ffv1 --json';
  const [job] = JSON.parse((await lacuna(`batch clean.mkv ${flags} -o out`)).stdout).jobs;
  expect(job.warnings).toEqual([expect.stringContaining('whole picture')]);
  await lacuna(`restore clean.mkv ${flags} -o one.mkv`);
  expect(pixels('out/clean-restored.mkv').equals(pixels('one.mkv'))).toBe(true);
  expect(pixels('one.mkv').equals(pixels('clean.mkv'))).toBe(false);
});
