import { copyFileSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorIn, ffmpeg, frameOf, readFrame } from '../support/editor/footage';
import { expect, LOGO, SCRATCH, test } from './fixtures';

test('masks go to other clips, and the queue exports them all in the order asked', async ({ editor }) => {
  const { app, page } = editor;
  const folder = editor.path('batch');
  mkdirSync(folder);
  copyFileSync(editor.clip, editor.path('second.mkv'));
  await editor.open(editor.path('second.mkv'));
  await editor.press('Shift+C');
  await editor.cover(SCRATCH);
  await app.menu('clips.applyTo');
  await editor.button('Apply').click();
  await editor.tab('Clips');
  await editor.button(/^reel\.mkv/).click();
  await expect.poll(() => editor.changed()).toEqual(SCRATCH);

  await editor.press('q');
  await editor.button('Pause').click();
  await editor.button('Export').click();
  await page.getByRole('radio', { name: 'All 2 clips' }).click();
  await app.choose(folder, () => editor.button('Export…').click());
  const jobs = page.getByRole('list', { name: 'Jobs' }).getByRole('listitem');
  await editor.button('Move up').click();
  await expect(jobs).toHaveText([/^second-restored.mp4Paused/, /^reel-restored.mp4Paused/]);
  await jobs.last().getByRole('button', { name: 'Cancel' }).click();
  await editor.button('Resume').click();
  await expect(jobs).toHaveText([/Exported/, /Cancelled/]);
  expect(readdirSync(folder)).toEqual(['second-restored.mp4']);

  await editor.button('Retry').click();
  await expect(jobs).toHaveText([/Exported/, /Exported/]);
  expect(errorIn(readFrame(join(folder, 'reel-restored.mp4'), 0), frameOf(0), SCRATCH)).toBeLessThan(15);
});

test('the export dialog names what a format loses before anything starts', async ({ studio }) => {
  const path = studio.path('with-sound.mkv');
  ffmpeg(['-i', studio.clip, '-f', 'lavfi', '-i', 'sine=d=1', '-c:v', 'copy', '-c:a', 'flac', path]);
  await studio.open(path);
  await studio.button('Export').click();
  const dialog = studio.page.getByRole('dialog');
  await dialog.getByRole('combobox').selectOption('png');
  await expect(dialog.getByRole('status')).toContainText(/cannot keep everything.*sound/i);
  await dialog.getByRole('combobox').selectOption('ffv1');
  await expect(dialog.getByRole('status')).toContainText('all kept');
  await studio.press('Escape');
});

test('a moved clip is relinked with its masks', async ({ studio }) => {
  copyFileSync(studio.clip, studio.path('here.mkv'));
  await studio.open(studio.path('here.mkv'));
  await studio.cover(LOGO);
  renameSync(studio.path('here.mkv'), studio.path('there.mkv'));
  await studio.app.choose(studio.path('there.mkv'), () => studio.button('Relink…').click());
  expect(await studio.changed()).toEqual(LOGO);
});

test('a file that is no video, and a mask over everything, each say what is wrong', async ({ editor }) => {
  writeFileSync(editor.path('<b>notes.mp4'), 'Not a video.');
  await editor.app.choose(editor.path('<b>notes.mp4'), () => editor.app.menu('clips.add'));
  await expect(editor.page.getByRole('alert')).toContainText('<b>notes.mp4');
  await editor.button('Dismiss').click();

  await editor.press('Shift+C', '-', '-', 'r');
  await editor.drag([-3, -3], [195, 111]);
  await expect(editor.page.getByRole('alert')).toContainText('could not be repaired');
  await editor.press('ControlOrMeta+z');
  await expect(editor.page.getByRole('alert')).toBeHidden();
});

test('settings change the repair, and the solver reports on its work', async ({ editor }) => {
  const { page } = editor;
  await editor.cover(SCRATCH);
  const first = await editor.pixels();
  await editor.tab('Settings');
  await page.getByText('Advanced').click();
  await page.getByRole('combobox', { name: 'Method' }).selectOption('paper');
  await editor.type('Iterations', 3);
  await expect(page.getByRole('img', { name: /Relative change over \d/ })).toBeVisible();
  expect(errorIn(await editor.pixels(), first)).toBeGreaterThan(0);
});
