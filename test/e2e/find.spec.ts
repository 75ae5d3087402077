import { errorIn, frameOf, HEIGHT, readFrame, writeClip } from '../support/editor/footage';
import { showsColour } from '../support/editor/screen';
import { centreOf, expect, LATE_SPECK, SPECK, test } from './fixtures';

const BLOTCH = { x: 120, y: 50, width: 16, height: 16, frame: SPECK.frame };
const DUST = [SPECK, BLOTCH, LATE_SPECK];

const PREVIEW = [111, 211, 255];
const FOUND = [255, 197, 61];

test('damage is previewed, searched for in the queue and reviewed, and what was reviewed stays so', async ({
  studio,
}) => {
  const { page } = studio;
  await studio.open(writeClip(studio.path('dusty.mkv'), DUST));
  await studio.goTo(SPECK.frame);
  await studio.button('Find damage').click();
  await page.getByRole('radio', { name: 'Film' }).click();
  await expect(page.getByText('would mark 2 places')).toBeVisible();
  expect([await showsColour(studio, PREVIEW), await showsColour(studio, FOUND)]).toEqual([true, false]);
  const largest = page.getByRole('slider', { name: 'Largest size' });
  await studio.press('Tab');
  await largest.focus();
  // To 15 pixels.
  await studio.press('Home', 'PageUp', 'PageUp', 'PageUp', 'ArrowRight', 'ArrowRight');
  await expect(page.getByText('would mark 1 place ')).toBeVisible();
  await studio.press('End');
  await expect(page.getByText('would mark 2 places')).toBeVisible();

  await test.step('an export that is asked for meanwhile has the findings', async () => {
    await studio.tab('Queue');
    await studio.button('Pause').click();
    await studio.tab('Find');
    await studio.button('Search').dblclick();
    await studio.button('Export').click();
    await expect(page.getByRole('note')).toContainText('waits for it');
    await studio.app.choose(studio.path('found.mp4'), () => studio.button('Export…').dblclick());
    await studio.button('Move up').click();
    await studio.button('Resume').click();
    await expect(studio.jobs).toHaveText([/found.mp4Exported\//, /Search dusty.mkv3 findings/]);
    const late = LATE_SPECK.frame;
    expect(errorIn(readFrame(studio.path('found.mp4'), late), frameOf(late), LATE_SPECK)).toBeLessThan(15);
    expect([await studio.isClean(SPECK), await studio.isClean(BLOTCH)]).toEqual([true, true]);
    expect([await showsColour(studio, PREVIEW), await showsColour(studio, FOUND)]).toEqual([false, true]);
    expect(await showsColour(studio, [208, 161, 52], '.tracks')).toBe(true);
  });

  await test.step('the sheet blinks, and one key decides', async () => {
    await studio.press('y');
    const cells = page.getByRole('dialog').getByRole('listbox').getByRole('option');
    await page.getByRole('combobox', { name: 'Order' }).selectOption('size');
    await expect(cells).toHaveText([/dust · 5/, /dust/, /dust/]);
    await page.locator('.review-grid[aria-busy=false]').waitFor();
    const isWhite = () => showsColour(studio, [243, 243, 243], '.cell .crop');
    for (const white of [true, false]) await expect.poll(isWhite, { intervals: [50] }).toBe(white);
    await studio.audit('[role=dialog]');
    await studio.press('a', 'ControlOrMeta+z');
    await expect(cells.first()).toHaveAttribute('data-review', 'unreviewed');
    await studio.press('r', 'a');
    await expect(cells.last()).toHaveAttribute('aria-selected', 'true');
    await page.getByRole('combobox', { name: 'Size' }).selectOption('small');
    await expect(page.getByText('Nothing left to review')).toBeVisible();
    await studio.press('Escape');
  });

  const original = frameOf(SPECK.frame, DUST);
  expect(errorIn(await studio.pixels(), original, BLOTCH)).toBe(0);
  await studio.tab('Find');
  await page.getByRole('checkbox', { name: /^Dust/ }).click();
  await studio.button('Search').click();
  await expect(page.getByRole('status')).toContainText('nothing new');
  await expect(page.getByRole('heading', { name: '2 findings' })).toBeVisible();
  await page.getByRole('checkbox', { name: /^Dust/ }).click();
  await studio.button('Search').click();
  await expect(page.getByRole('status')).toContainText('1 finding in');
  expect(errorIn(await studio.pixels(), original, BLOTCH)).toBe(0);
  await studio.drag(centreOf(BLOTCH));
  expect(await studio.isClean(BLOTCH)).toBe(true);
  await studio.press('ArrowDown');
  await expect.poll(() => studio.frame()).toBe(LATE_SPECK.frame);
  expect(await studio.isClean(LATE_SPECK)).toBe(true);
});

test('a tracked mask follows the picture through its shot', async ({ editor }) => {
  await editor.cutsFound();
  await editor.goTo(5);
  await editor.draw({ x: 110, y: 50, width: 16, height: 16 });
  await editor.press('t');
  await expect(editor.masks).toContainText('0–11');

  for (const frame of [1, 10]) {
    await editor.goTo(frame);
    await editor.press('v', 'Escape');
    const left = 110 - 2 * (frame - 5);
    await editor.drag([left - 3, 58]);
    await expect(editor.masks).toHaveAttribute('aria-selected', 'false');
    await editor.drag([left + 1, 58]);
    await expect(editor.masks).toHaveAttribute('aria-selected', 'true');
  }
});

test('a search of all clips goes on after a quit, and its threshold moves with no new search', async ({
  studio,
}) => {
  for (const name of ['first.mkv', 'second.mkv']) await studio.open(writeClip(studio.path(name), DUST));
  await studio.tab('Queue');
  await studio.button('Pause').click();
  await studio.tab('Find');
  await studio.page.getByRole('combobox', { name: 'Search in' }).selectOption('all');
  await studio.button('Search').click();
  await studio.button('Stop').waitFor();

  await studio.start();
  await studio.tab('Queue');
  await studio.button('Resume').click();
  await expect(studio.jobs).toHaveText([/first.mkv3 findings/, /second.mkv3 findings/]);
  await studio.goTo(SPECK.frame);
  expect(await studio.isClean(SPECK)).toBe(true);

  await studio.tab('Find');
  const sensitivity = studio.page.getByRole('slider', { name: 'Sensitivity' });
  await studio.press('Tab');
  await sensitivity.press('Home');
  await expect(studio.page.getByText(/more at a higher sensitivity/)).toBeVisible();
  await sensitivity.press('End');
  await expect(studio.page.getByText(/more at a higher sensitivity/)).toBeHidden();
  await studio.tab('Queue');
  await expect(studio.jobs).toHaveCount(2);
});

test('a tracked line keeps its whole height, has handles, and moves as a whole track', async ({ editor }) => {
  const middleIn = async (frame: number) => {
    await editor.goTo(frame);
    const { x, y, width, height } = (await editor.changed())!;
    return { x: x + width / 2, y, height };
  };
  await editor.cutsFound();
  await editor.goTo(5);
  await editor.press('s');
  await editor.drag([110.5, 50]);
  await editor.press('t');
  await expect(editor.masks).toContainText('0–11');
  const tracked = await middleIn(10);
  expect(tracked).toEqual({ x: expect.closeTo(100.5, -0.4), y: 0, height: HEIGHT });

  await editor.goTo(5);
  await editor.press('v');
  await editor.page.keyboard.down('Shift');
  await editor.drag([110.5, 50], [120.5, 50], [130.5, 50]);
  await editor.page.keyboard.up('Shift');
  expect(await middleIn(10)).toEqual({ ...tracked, x: tracked.x + 20 });

  await editor.goTo(5);
  await editor.drag([130.5, 0.5], [130.5, 20], [130.5, 40]);
  expect((await middleIn(5)).y).toBeGreaterThan(30);
});
