import { readFileSync } from 'node:fs';
import { expect, test } from './fixtures';
import { ffmpeg } from '../support/editor/footage';

const FIELDS =
  'color=s=128x96:r=50:d=1,format=gray,geq=128+90*sin((X+2*N)/5+sin(Y/6)),tinterlace=interleave_top';

test('the panel shows what was detected, and its corrections reach the viewer and the export', async ({
  studio,
}) => {
  const { page } = studio;
  const [tape, mask, output] = ['tape.avi', 'mask.png', 'tape.mp4'].map((name) => studio.path(name));
  ffmpeg(['-f', 'lavfi', '-i', FIELDS, '-c:v', 'huffyuv', '-pix_fmt', 'yuv422p', tape]);
  await studio.open(tape);
  await studio.tab('Clips');
  const panel = page.getByRole('region', { name: 'Interpretation' });
  await expect(panel.getByLabel('Scan').locator(':checked')).toHaveText('Auto: top first');
  await expect(panel).toContainText('The pictures are interlaced');

  await panel.getByLabel('Shape').selectOption('16:9');
  const shape = () =>
    studio
      .layer()
      .evaluate((layer) => layer.getBoundingClientRect())
      .then(({ width, height }) => width / height);
  await expect.poll(shape).toBeCloseTo(16 / 9, 1);
  await studio.type('Frames a second', 18);
  await expect(panel).toContainText('was 25');
  await studio.audit('.interpretation');

  ffmpeg(['-f', 'lavfi', '-i', 'color=s=64x48,drawbox=8:8:2:2:white', '-frames:v', '1', mask]);
  await studio.app.choose(mask, () => studio.app.menu('masks.import'));
  await studio.button('Scale it').click();
  await expect(page.getByText('Imported 1 mask.')).toBeVisible();

  await studio.app.menu('export');
  await studio.type('Trim the bottom', 8);
  await expect(page.getByRole('dialog')).toContainText('deinterlaced, to 36 frames a second');
  await expect(page.getByRole('dialog')).toContainText('to 170×88');
  await page.getByLabel('Write a report').check();
  await studio.app.choose(output, () =>
    page.getByRole('dialog').getByRole('button', { name: 'Export…' }).click(),
  );
  await expect(page.locator('.job[data-status=done]')).toContainText('tape.mp4', { timeout: 120_000 });
  expect(ffmpeg(['-i', output, '-pix_fmt', 'gray', '-f', 'rawvideo', '-'])).toHaveLength(50 * 170 * 88);
  expect(readFileSync(studio.path('tape-report.html'), 'utf8')).toContain('rate 18/1, aspect 16/9');
});
