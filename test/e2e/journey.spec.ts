import { errorIn, frameOf, FRAMES, readFrame, writeClip } from '../support/editor/footage';
import { centreOf, expect, FLAWS, LATE_SPECK, SCRATCH, SPECK, test } from './fixtures';

test('open a clip, paint, restore, compare, export an mp4, and find it all again @both', async ({
  studio,
}) => {
  const { page } = studio;
  const passingScratch = Array.from({ length: 11 }, (_, i) => ({ ...SCRATCH, frame: 5 + i }));
  const flaws = [SPECK, LATE_SPECK, ...passingScratch];
  await studio.app.choose(writeClip(studio.path('film.mkv'), flaws), () =>
    studio.button(/Open a video/).click(),
  );
  await studio.settled();

  const timeline = page.getByRole('slider', { name: 'Playhead' });
  const { width } = (await timeline.boundingBox())!;
  await timeline.click({ position: { x: (width * 6.5) / FRAMES, y: 30 } });
  await studio.press('ArrowLeft');
  expect((await studio.pixels()).equals(frameOf(SPECK.frame, flaws))).toBe(true);

  await studio.press('b', '[');
  await studio.drag(centreOf(SPECK));
  await studio.press('Escape', 'i', 'Shift+ArrowRight', 'o', 'Shift+R');
  await studio.settled();
  await studio.drag([81, -2], [81, 110]);

  await studio.button('Restore').click();
  await expect(page.getByRole('list', { name: 'Jobs' })).toContainText('Restored');

  await page.getByRole('radio', { name: 'Side by side' }).click();
  await studio.goTo(SPECK.frame);
  expect((await studio.pixels('original')).equals(frameOf(SPECK.frame, flaws))).toBe(true);
  expect([await studio.isClean(SPECK), await studio.isClean(SCRATCH)]).toEqual([true, true]);
  const preview = await studio.pixels();

  const output = studio.path('journey.mp4');
  await studio.export(output);
  const errorOf = (area, frame) => errorIn(readFrame(output, frame), frameOf(frame), area);
  expect(errorOf(SPECK, SPECK.frame)).toBeLessThan(10);
  expect(errorOf(SCRATCH, 15)).toBeLessThan(15);
  expect(errorOf(LATE_SPECK, LATE_SPECK.frame)).toBeGreaterThan(100);

  await studio.start();
  await studio.page.getByRole('listitem').getByRole('button').first().click();
  expect((await studio.pixels()).equals(preview)).toBe(true);
  await expect(studio.masks).toHaveCount(2);
  await studio.press('ControlOrMeta+z');
  await expect.poll(() => studio.isClean(SCRATCH)).toBe(false);
  expect(await studio.isClean(SPECK)).toBe(true);
});

test('the preview has the very pixels of a lossless export', async ({ editor }) => {
  await editor.goTo(SPECK.frame);
  await editor.cover(SPECK);
  await editor.press('Shift+C');
  await editor.cover(SCRATCH);
  const previews = [await editor.pixels()];
  await editor.goTo(20);
  previews.push(await editor.pixels());

  // With nothing to reuse, the export must come to the same pixels by itself.
  await editor.tab('Settings');
  await editor.button('Clear the cache').click();
  await expect(editor.page.getByText('0 bytes')).toBeVisible();
  await editor.export(editor.path('lossless.mkv'), 'ffv1');
  [SPECK.frame, 20].forEach((frame, i) => {
    expect(errorIn(previews[i], frameOf(frame, FLAWS))).toBeGreaterThan(0);
    expect(errorIn(previews[i], readFrame(editor.path('lossless.mkv'), frame))).toBe(0);
  });
});
