import {
  changedArea,
  errorIn,
  ffmpeg,
  frameOf,
  FRAMES,
  HEIGHT,
  readFrame,
  WIDTH,
  writeClip,
} from '../support/editor/footage';
import { centreOf, expect, test, type Studio } from './fixtures';

/** Exports without loss, and gives a reader of its frames. */
async function exported(studio: Studio, name: string) {
  const output = studio.path(name);
  await studio.export(output, 'ffv1');
  return (frame: number) => readFrame(output, frame);
}

test('one drag takes a date stamp off the whole clip, and leaves the picture between its digits', async ({
  studio,
}) => {
  const strokes = [0, 1, 2, 3, 4].map((i) => ({ x: 60 + 12 * i, y: 80, width: 2, height: 12 }));
  const between = { x: 66, y: 76, width: 2, height: 20 };
  await studio.open(writeClip(studio.path('stamped.mkv'), strokes));
  await studio.press('d');
  await studio.drag([50, 72], [122, 100]);
  await expect.poll(() => studio.isClean(strokes[2]), { timeout: 60_000 }).toBe(true);

  const frameAt = await exported(studio, 'unstamped.mkv');
  for (const frame of [0, 13, FRAMES - 1]) {
    const result = frameAt(frame);
    for (const stroke of strokes) expect(errorIn(result, frameOf(frame), stroke)).toBeLessThan(5);
    expect(errorIn(result, frameOf(frame), between)).toBe(0);
  }

  await studio.drag([20, 20], [70, 50]);
  await studio.button('Rebuild the whole box').click();
  await studio.tab('Masks');
  await expect(studio.masks.filter({ hasText: 'Rectangle' })).toHaveCount(1);
});

test('Find damage proposes a standing logo, which stays until it is accepted', async ({ studio }) => {
  const strokes = [0, 1, 2, 3, 4].flatMap((i) => [
    { x: 60 + 12 * i, y: 80, width: 2, height: 12 },
    { x: 60 + 12 * i, y: 80, width: 7, height: 2 },
  ]);
  await studio.open(writeClip(studio.path('logo.mkv'), strokes));
  await studio.button('Find damage').click();
  await studio.button('Search').click();
  await studio.tab('Masks');
  const proposal = studio.masks.filter({ hasText: 'Proposed logo' });
  await proposal.click({ timeout: 120_000 });
  expect(await studio.isClean(strokes[4])).toBe(false);
  await studio.button('Accept').click();
  await expect.poll(() => studio.isClean(strokes[4])).toBe(true);
});

test('the clone and reveal brushes mend a bad repair, and stay editable', async ({ studio }) => {
  // The flaw lasts, but the mask does not: the automatic repair copies it back in.
  const flaw = { x: 90, y: 50, width: 6, height: 6 };
  const flaws = [3, 4, 5, 6, 7, 8].map((frame) => ({ ...flaw, x: flaw.x - 2 * (frame - 5), frame }));
  const [x, y] = centreOf(flaw);
  await studio.open(writeClip(studio.path('stubborn.mkv'), flaws));
  await studio.goTo(5);
  await studio.cover({ x: 87, y: 47, width: 12, height: 12 });
  expect(await studio.isClean(flaw)).toBe(false);

  await studio.press('Shift+N');
  await studio.drag([x, y]);
  await studio.type('Frames later', -4);
  await expect.poll(() => studio.isClean(flaw)).toBe(true);
  expect(errorIn((await exported(studio, 'revealed.mkv'))(5), frameOf(5), flaw)).toBeLessThan(2);

  await studio.press('n');
  await studio.drag([x + 30, y - 20]);
  await studio.drag([x, y]);
  const copied = (await exported(studio, 'cloned.mkv'))(5);
  const shifted = Buffer.concat([Buffer.alloc(3 * (20 * WIDTH - 30)), frameOf(5)]).subarray(0, copied.length);
  expect(errorIn(copied, shifted, flaw)).toBe(0);
  expect(changedArea(copied, frameOf(5, flaws))!.width).toBeLessThan(24);
});

test('a frame goes out, is retouched, and comes back as the source of a mask', async ({ editor }) => {
  const area = { x: 20, y: 60, width: 12, height: 12 };
  await editor.goTo(3);
  await editor.draw(area);
  await editor.page.getByText('How it is repaired').click();
  await editor.audit('.inspector');
  const [plain, retouched] = [editor.path('reel-frame-3.png'), editor.path('reel-frame-3 painted.png')];
  await editor.app.choose(plain, () => editor.button('Export frame…').click());
  await expect(editor.page.getByText(/Saved reel-frame-3/)).toBeVisible({ timeout: 60_000 });

  const painted = readFrame(plain, 0);
  for (let y = 63; y < 69; y++) painted.fill(200, 3 * (y * WIDTH + 23), 3 * (y * WIDTH + 29));
  ffmpeg([...`-f rawvideo -pix_fmt rgb24 -s ${WIDTH}x${HEIGHT} -i -`.split(' '), retouched], painted);
  await editor.app.choose(retouched, () => editor.button('Use retouched…').click());
  await expect(editor.page.getByText(/The mask is filled from/)).toBeVisible({ timeout: 60_000 });
  expect(errorIn((await exported(editor, 'retouched.mkv'))(3), painted, area)).toBeLessThan(3);
});
