import { copyFileSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { AxeBuilder } from '@axe-core/playwright';
import { expect, test } from '../fixtures';

test('the picker browses, takes several clips, and asks before it replaces a file @both', async ({
  studio,
}) => {
  test.skip(studio.host === 'desktop', 'The desktop has native dialogs.');
  const { page } = studio;
  mkdirSync(studio.path('tapes'));
  for (const name of ['tape 10.mkv', 'tape 9.mkv', 'notes.txt'])
    copyFileSync(studio.clip, studio.path(`tapes/${name}`));
  const entries = page.getByRole('listbox', { name: 'Files and folders' }).getByRole('option');

  await studio.app.menu('clips.add');
  await entries.filter({ hasText: 'tapes' }).dblclick();
  await expect(entries).toHaveText([/tape 9/, /tape 10/]);
  await entries.first().click();
  await studio.press('Shift+ArrowDown');
  expect((await new AxeBuilder({ page }).include('[role=dialog]').analyze()).violations).toEqual([]);
  await studio.button('Open').click();
  await expect(page.getByRole('heading', { level: 1 })).toContainText('tape');
  await studio.settled();

  const output = studio.path('tapes/old.mp4');
  writeFileSync(output, '');
  await studio.press('ControlOrMeta+e');
  await studio.app.choose(output, () => studio.button('Export…').click());
  await expect(page.getByRole('alert')).toContainText('“old.mp4” already exists');
  await studio.button('Replace').click();
  await expect.poll(() => statSync(output).size).toBeGreaterThan(0);
});
