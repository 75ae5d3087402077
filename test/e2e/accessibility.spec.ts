import { expect, LOGO, SCRATCH, test } from './fixtures';

test('axe finds no serious problem on any screen', async ({ studio }) => {
  const { page } = studio;

  await studio.audit();
  await studio.open(studio.clip);
  await studio.cover(LOGO);
  await studio.masks.click();
  await studio.press('3', 'b', 'i');
  await studio.audit();
  await studio.button('Restore').click();
  for (const panel of ['Queue', 'Find', 'Clips', 'Settings']) {
    await studio.tab(panel);
    if (panel === 'Settings') await page.getByText('Advanced').click();
    await studio.audit('aside');
  }
  for (const command of ['export', 'masks.export', 'help.keys', 'marker.edit'] as const) {
    await studio.app.menu(command);
    await page.getByRole('dialog').waitFor();
    await studio.audit('[role=dialog]');
    await studio.press('Escape');
  }
});

test('a control reached by Tab keeps its keys, and one that was clicked does not @both', async ({
  editor,
}) => {
  const { page } = editor;
  await page.getByRole('radio', { name: 'Side by side' }).click();
  await editor.press('ArrowRight');
  await expect.poll(() => editor.frame()).toBe(1);

  await editor.cover(SCRATCH);
  await editor.press('Tab');
  await page.getByRole('listbox').focus();
  await editor.press('ArrowDown');
  await expect(editor.masks).toHaveAttribute('aria-selected', 'true');
  await editor.button('Delete masks').focus();
  await editor.press('Space');
  expect([await editor.changed(), await editor.frame()]).toEqual([null, 1]);

  await editor.press('?');
  await expect(page.getByRole('dialog')).toContainText('Next damaged frame');
  await editor.press('Escape');
});
