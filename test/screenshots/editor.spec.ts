// Makes the manual's picture of the editor: npm run build && npx playwright test -c test/screenshots
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from '@playwright/test';
import { Editor } from '../support/editor/editor';
import { launch } from '../support/editor/launch';
import { root } from '../support/editor/requirements';

test('docs/images/editor.png', async () => {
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
    await page.screenshot({ path: join(root, 'docs/images/editor.png') });
  } finally {
    await editor.app.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
