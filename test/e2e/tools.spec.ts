import { boxOf, centreOf, expect, LOGO, SCRATCH, SPECK, test } from './fixtures';

test('the brush repairs what it covers, at the size set by the brackets', async ({ editor }) => {
  await editor.goTo(SPECK.frame);
  await editor.press('[', '[');
  await editor.drag(centreOf(SPECK));
  expect(await editor.isClean(SPECK)).toBe(true);
  await editor.press('4');
  expect(await editor.pixels('difference')).toContain(255);
  await editor.press('1', 'ControlOrMeta+z');
  await expect.poll(() => editor.changed()).toBeNull();

  await editor.press(']', ']', ']');
  await editor.drag([81, 40], [81, 60]);
  const { y, height } = (await editor.changed())!;
  expect(y).toBeGreaterThanOrEqual(30);
  expect(y + height).toBeLessThanOrEqual(70);
  expect(height).toBeGreaterThan(36);
});

test('a light touch of the pen paints a thinner stroke', async ({ editor }) => {
  // Fitting would follow the scratch that the pen touches.
  await editor.page.getByLabel('Fit to damage').uncheck();
  const session = await editor.page.context().newCDPSession(editor.page);
  const heights: number[] = [];
  for (const force of [0.2, 1]) {
    const [[x, y]] = await editor.onScreen([[81, 50]]);
    for (const type of ['mousePressed', 'mouseReleased'] as const)
      await session.send('Input.dispatchMouseEvent', {
        type,
        x,
        y,
        force,
        pointerType: 'pen',
        button: 'left',
        buttons: type === 'mousePressed' ? 1 : 0,
        clickCount: 1,
      });
    heights.push((await editor.changed())!.height);
  }
  expect(heights).toEqual([6, 16]);
});

test('the rectangle, the lasso and the scratch line each repair their own shape', async ({ editor }) => {
  await editor.goTo(SPECK.frame);
  await editor.cover(LOGO);
  expect(await editor.changed()).toEqual(LOGO);

  await editor.press('a');
  await editor.drag([32, 25], [52, 25], [41, 46]);
  expect(await editor.isClean(SPECK)).toBe(true);

  await editor.press('s', '[', '[', 'Shift+C');
  await editor.drag([81, -1], [81, 54]);
  expect(await editor.changed()).toMatchObject({ y: 0, height: 55 });
  await editor.drag([81, 80]);
  expect(await editor.isClean(SCRATCH)).toBe(true);
  await expect(editor.masks).toHaveText([/Rectangle/, /Lasso/, /Scratch line/, /Scratch line/]);
});

test('the eraser takes a mask back until it is painted again, and protection holds even then', async ({
  editor,
}) => {
  await editor.cover(LOGO);
  await editor.press('e');
  await editor.drag([154, 0], [154, 30]);
  expect(await editor.changed()).toEqual({ ...LOGO, width: 6 });
  await editor.cover(LOGO);
  expect(await editor.changed()).toEqual(LOGO);

  await editor.press('p');
  await editor.drag([138, 0], [138, 30]);
  await editor.cover(LOGO);
  expect(await editor.changed()).toEqual({ ...LOGO, x: 146, width: 6 });
});

test('a mask applies to its frame, the range, the shot or the clip', async ({ editor }) => {
  await editor.cutsFound();
  await editor.press('Shift+R');
  await editor.cover(LOGO);
  await expect(editor.page.getByRole('status')).toContainText('Set the in and out points');
  await editor.goTo(4);
  await editor.press('i', 'ArrowRight', '.', 'o', ',');

  const probed = [0, 3, 4, 5, 6, 7, 11, 12, 23];
  const expected = { Frame: [5], 'In–out': [4, 5, 6], Shot: probed.slice(0, -2), Clip: probed };
  for (const [scope, frames] of Object.entries(expected)) {
    await editor.goTo(5);
    await editor.page.getByRole('radio', { name: scope, exact: true }).click();
    await editor.cover(SCRATCH);
    expect(await editor.repairedAmong(probed)).toEqual(frames);
  }
});

test('one gesture is one step of history, and Escape drops it', async ({ editor }) => {
  await editor.goTo(SPECK.frame);
  await editor.hold([81, 10], [81, 50]);
  await editor.press('Escape');
  await editor.page.mouse.up();
  expect(await editor.changed()).toBeNull();
  await expect(editor.button('Undo')).toBeDisabled();

  await editor.cover(SPECK);
  await editor.press('b');
  await editor.drag([81, 10], [81, 50], [81, 90]);
  const both = await editor.pixels();
  await editor.goTo(20);
  await editor.button('Undo brush stroke').click();
  await expect.poll(() => editor.frame()).toBe(SPECK.frame);
  await expect.poll(() => editor.changed()).toEqual(boxOf(SPECK));
  await editor.press('ControlOrMeta+Shift+z');
  await expect.poll(async () => (await editor.pixels()).equals(both)).toBe(true);
});
