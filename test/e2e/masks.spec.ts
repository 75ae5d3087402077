import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { FRAMES } from '../support/editor/footage';
import { boxOf, centreOf, expect, LOGO, SCRATCH, SPECK, test } from './fixtures';

test('a mask can be selected, moved, resized, hidden and deleted', async ({ editor }) => {
  const half = { ...LOGO, width: 4, height: 4 };
  await editor.cover(half);
  await editor.press('v');
  const [x, y] = centreOf(half);
  await editor.drag([x, y], [x + 3, y + 2]);
  await expect(editor.masks).toHaveAttribute('aria-selected', 'true');
  await editor.press('Alt+ArrowRight');
  const moved = { ...half, x: half.x + 4, y: half.y + 2 };
  await editor.press('g', 'g', 'g', 'g', 'g', 'Shift+G');
  expect(await editor.changed()).toEqual({ x: moved.x - 4, y: moved.y - 4, width: 12, height: 12 });

  await editor.press('Shift+H');
  expect(await editor.changed()).toBeNull();
  await editor.press('Shift+H');
  expect(await editor.changed()).not.toBeNull();
  await editor.press('Delete');
  expect(await editor.changed()).toBeNull();
  await expect(editor.page.getByText('No masks in this frame')).toBeVisible();
});

test('a mask can be retimed and copied, and the arrows find the frames that have one', async ({ editor }) => {
  await editor.cover(SCRATCH);
  await editor.masks.click();
  await editor.type('Last frame', 2);
  await editor.type('First frame', 1);
  await editor.press('ControlOrMeta+c');
  await editor.goTo(9);
  await editor.press('ControlOrMeta+v');
  expect(await editor.repairedAmong([0, 1, 2, 3, 9, 10])).toEqual([1, 2, 9]);

  for (const [key, frame] of [
    ['ArrowUp', 9],
    ['ArrowUp', 2],
    ['ArrowDown', 9],
  ] as const) {
    await editor.press(key);
    await expect.poll(() => editor.frame()).toBe(frame);
  }
});

test('a mask moves between its keyframes', async ({ editor }) => {
  await editor.press('Shift+C');
  await editor.cover({ x: 76, y: 20, width: 10, height: 6 });
  await editor.press('ControlOrMeta+a', 'Shift+K', 'Shift+ArrowRight', 'v');
  await editor.settled();
  await editor.drag([81, 23], [81, 63]);
  for (const [frame, y] of [
    [0, 20],
    [5, 40],
    [10, 60],
    [20, 60],
  ]) {
    await editor.goTo(frame);
    expect(await editor.changed()).toMatchObject({ y, height: 6 });
  }
});

test('masks go out and come back as a PNG, a sequence and a video', async ({ editor }) => {
  const { app, page } = editor;
  const folder = editor.path('sequence');
  mkdirSync(folder);
  await editor.goTo(SPECK.frame);
  await editor.cover(SPECK);
  const files = {
    'One PNG': editor.path('mask.png'),
    Video: editor.path('mask.mkv'),
    'PNG sequence': folder,
  };
  for (const [form, path] of Object.entries(files)) {
    await app.menu('masks.export');
    await page.getByRole('radio', { name: form }).click();
    await app.choose(path, () => editor.button('Export…').click());
    await page.getByText(`Exported the masks to ${path.slice(editor.folder.length + 1)}`).waitFor();
  }
  const sequence = join(folder, readdirSync(folder)[0]);
  expect(readdirSync(sequence)).toHaveLength(FRAMES);

  for (const [path, frames] of [
    [files['One PNG'], '0–23'],
    [files.Video, '5'],
    [sequence, '5'],
  ]) {
    await editor.press('ControlOrMeta+a', 'Delete');
    await app.choose(path, () => app.menu(path === sequence ? 'masks.importFolder' : 'masks.import'));
    await expect(editor.masks).toHaveText([`Pixel mask at ${SPECK.x}, ${SPECK.y}${frames}`]);
    expect(await editor.changed()).toEqual(boxOf(SPECK));
  }
});
