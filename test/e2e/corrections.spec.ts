import { HEIGHT, readFrame, WIDTH } from '../support/editor/footage';
import { expect, test } from './fixtures';

test('a shot is corrected by itself, with no mask, and its export is what the preview shows', async ({
  editor,
}) => {
  const { page } = editor;
  await editor.cutsFound();
  await editor.tab('Settings');
  await page.getByRole('checkbox', { name: 'This shot has its own strengths' }).check();
  await editor.press('Tab');
  await page.getByRole('slider', { name: 'Stabilise' }).press('End');
  await page.getByRole('radio', { name: 'Crop' }).click();
  await expect.poll(() => editor.changed()).toEqual({ x: 0, y: 0, width: WIDTH, height: HEIGHT });
  const shown = await editor.pixels();
  await editor.audit('.panel-form');

  await editor.goTo(3);
  await expect(page.getByRole('slider', { name: 'Stabilise' })).toHaveAttribute('aria-valuetext', 'Off');
  expect(await editor.changed()).toBeFalsy();

  await editor.button('Export').click();
  await expect(page.getByRole('note')).toContainText('The whole picture changes');
  await page.getByRole('combobox', { name: 'Format' }).selectOption('ffv1');
  await editor.app.choose(editor.path('steady.mkv'), () => editor.button('Export…').click());
  await expect(editor.jobs).toHaveText([/steady.mkvExported/]);
  expect(readFrame(editor.path('steady.mkv'), 12).equals(Buffer.from(shown))).toBe(true);
});
