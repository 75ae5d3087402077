import { errorIn, frameOf, writeClip } from '../support/editor/footage';
import { centreOf, expect, LATE_SPECK, SPECK, test } from './fixtures';

const BLOTCH = { x: 120, y: 50, width: 16, height: 16, frame: SPECK.frame };
const DUST = [SPECK, BLOTCH, LATE_SPECK];

test('damage is found and repaired, and a rejected finding stays rejected', async ({ studio }) => {
  const { page } = studio;
  await studio.open(writeClip(studio.path('dusty.mkv'), DUST));
  await studio.goTo(SPECK.frame);
  await studio.button('Find damage').click();
  await expect(page.getByText('would mark 2 places')).toBeVisible();
  const largest = page.getByRole('slider', { name: 'Largest size' });
  await studio.press('Tab');
  await largest.focus();
  await studio.press('PageDown', 'PageDown', 'PageDown', 'PageDown');
  await expect(page.getByText('would mark 1 place ')).toBeVisible();
  await studio.press('PageUp', 'PageUp', 'PageUp', 'PageUp');
  await expect(page.getByText('would mark 2 places')).toBeVisible();

  await studio.button('Search').click();
  await expect(page.getByRole('heading', { name: '3 findings' })).toBeVisible();
  expect([await studio.isClean(SPECK), await studio.isClean(BLOTCH)]).toEqual([true, true]);

  await studio.drag(centreOf(BLOTCH));
  const original = frameOf(SPECK.frame, DUST);
  expect(errorIn(await studio.pixels(), original, BLOTCH)).toBe(0);
  await studio.button('Search').click();
  await expect(page.getByText('2 findings in frames')).toBeVisible();
  expect(errorIn(await studio.pixels(), original, BLOTCH)).toBe(0);
  await studio.goTo(LATE_SPECK.frame);
  expect(await studio.isClean(LATE_SPECK)).toBe(true);
});

test('a tracked mask follows the picture through its shot', async ({ editor }) => {
  await editor.cutsFound();
  await editor.goTo(5);
  await editor.cover({ x: 110, y: 50, width: 16, height: 16 });
  await editor.masks.click();
  await editor.button('Track').click();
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
