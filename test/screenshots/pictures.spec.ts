// Makes the manual's pictures: npm run build && npx playwright test -c test/screenshots
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from '@playwright/test';
import { Editor } from '../support/editor/editor';
import { ffmpeg } from '../support/editor/footage';
import { launch } from '../support/editor/launch';
import { root } from '../support/editor/requirements';

test('docs/images/before-after.webp', () => {
  test.setTimeout(300_000);
  const demo = test.info().outputPath('demo.mp4');
  const flags = '--format comparison --crf 10 --deflicker 1 --stabilise 1 --denoise 0.7'.split(' ');
  execFileSync(process.execPath, [join(root, 'dist/cli.cjs'), 'demo', ...flags, '-o', demo]);
  const filter = 'fps=12,scale=960:-2:in_color_matrix=bt709:out_color_matrix=bt601';
  ffmpeg([
    '-i',
    demo,
    '-vf',
    filter,
    '-loop',
    '0',
    '-q:v',
    '60',
    join(root, 'docs/images/before-after.webp'),
  ]);
});

test('docs/images/editor.jpg', async () => {
  test.setTimeout(300_000);
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-screenshot-'));
  const editor = new Editor(await launch('desktop', { folder, size: { width: 1440, height: 860 } }));
  const { page } = editor;
  try {
    await editor.button(/Try the sample/).click({ timeout: 0 });
    await editor.settled();
    await editor.button('Restore').click();
    await page.getByText('Restored', { exact: true }).nth(1).waitFor({ timeout: 0 });
    await editor.tab('Masks');
    await editor.masks.filter({ hasText: 'Brush stroke' }).first().click();
    await editor.press('3');
    await page.getByRole('slider', { name: 'Wipe' }).hover();
    await page.mouse.down();
    await page.mouse.move(...(await editor.onScreen([[410, 180]]))[0]);
    await page.mouse.up();
    await page.mouse.move(0, 0);
    // Thumbnails and the lane of restored frames fill in while the user rests.
    await page.waitForTimeout(8000);
    await page.screenshot({ path: join(root, 'docs/images/editor.jpg'), quality: 92 });
  } finally {
    await editor.app.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
