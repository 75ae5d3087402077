import type { Point } from '../support/editor/editor';
import { changedArea, errorIn, frameOf, WIDTH } from '../support/editor/footage';
import { coloursOnScreen } from '../support/editor/screen';
import { centreOf, expect, FLAWS, LOGO, SCRATCH, test } from './fixtures';

const OUTLINE = [255, 92, 122];
const originalAt = (x: number, y: number) => [
  ...frameOf(0, FLAWS)
    .subarray(3 * (y * WIDTH + x))
    .subarray(0, 3),
];

test('each view shows the original and the repair where it should', async ({ editor }) => {
  const { page } = editor;
  const logo = centreOf(LOGO);
  const isWhite = async (shift = 0) => Math.min(...(await coloursOnScreen(editor, [logo], shift))[0]) > 230;
  await editor.press('Shift+C');
  await editor.cover(LOGO);
  expect(await isWhite()).toBe(false);

  await page.keyboard.down('\\');
  expect(await isWhite()).toBe(true);
  await page.keyboard.up('\\');
  expect(await isWhite()).toBe(false);

  await editor.press('2');
  const paneWidth = (await page.locator('.pane').first().boundingBox())!.width;
  expect([await isWhite(), await isWhite(paneWidth)]).toEqual([true, false]);

  await editor.press('3');
  expect(await isWhite()).toBe(false);
  await page.getByRole('slider', { name: 'Wipe' }).hover();
  await page.mouse.down();
  await page.mouse.move(...(await editor.onScreen([[170, 50]]))[0]);
  await page.mouse.up();
  expect(await isWhite()).toBe(true);

  await editor.press('4');
  const difference = await editor.pixels('difference');
  expect(changedArea(difference, Buffer.alloc(difference.length))).toEqual(LOGO);
});

test('zoom and pan stay in step, and 1600% has sharp pixels on a dense screen', async ({ studio }) => {
  await studio.start({ density: 2, size: { width: 980, height: 600 } });
  const { page } = studio;
  await studio.open(studio.clip);
  await studio.press('2', 'z');
  expect(await studio.layer().boundingBox()).toMatchObject({ width: WIDTH / 2 });

  await page.mouse.move(...(await studio.onScreen([[80, 50]]))[0]);
  for (let notch = 0; notch < 10; notch++) await page.mouse.wheel(0, -400);
  await expect(studio.button('Zoom 1600%')).toBeVisible();
  const before = (await studio.layer().boundingBox())!;
  await studio.press('h');
  await studio.drag([80, 50], [83, 52]);
  expect(await studio.layer().boundingBox()).toMatchObject({
    x: before.x + 24,
    y: before.y + 16,
    width: WIDTH * 8,
  });

  const corners: Point[] = [
    [79.02, 50.02],
    [79.98, 50.98],
    [80.02, 50.02],
  ];
  const [dark, white] = [originalAt(79, 50), originalAt(80, 50)];
  const paneWidth = (await page.locator('.pane').first().boundingBox())!.width;
  for (const shift of [0, paneWidth])
    expect(await coloursOnScreen(studio, corners, shift)).toEqual([dark, dark, white]);

  await studio.cover({ x: 80, y: 48, width: 2, height: 5 });
  expect(await studio.changed()).toEqual({ x: 80, y: 48, width: 2, height: 5 });
  const edge: Point[] = [
    [79.97, 50.5],
    [80.03, 50.5],
    [81, 47.97],
    [81, 53.03],
    [82.03, 50.5],
  ];
  expect(await coloursOnScreen(studio, edge)).toEqual([OUTLINE, white, OUTLINE, OUTLINE, OUTLINE]);
  await studio.press('m');
  expect(await coloursOnScreen(studio, [edge[0]])).toEqual([dark]);
  await studio.start();
});

test('playback loops from in to out, both ways, and shows no frame without its repair', async ({
  editor,
}) => {
  const { page } = editor;
  await editor.press('Shift+C');
  await editor.cover(SCRATCH);
  await editor.goTo(3);
  await editor.press('i', '.', '.', '.', 'o', 'Shift+L');
  await editor.settled();

  const watch = (count: number) =>
    page.locator('.pane').evaluate(
      (pane, count) =>
        new Promise<number[][]>((resolve) => {
          const seen: number[][] = [];
          new MutationObserver((_, observer) => {
            const canvas = pane.querySelector<HTMLCanvasElement>('.layer')!;
            seen.push([
              Number(canvas.dataset.frame),
              canvas.getContext('2d')!.getImageData(80, 50, 1, 1).data[0],
            ]);
            if (seen.length < count) return;
            observer.disconnect();
            resolve(seen);
          }).observe(pane, { subtree: true, attributeFilter: ['data-frame', 'hidden'] });
        }),
      count,
    );
  for (const key of ['Space', 'j']) {
    await editor.press(key);
    const seen = await watch(24);
    await editor.press('k');
    expect(new Set(seen.map(([frame]) => frame))).toEqual(new Set([3, 4, 5, 6]));
    expect(Math.max(...seen.map(([, red]) => red))).toBeLessThan(220);
  }

  await editor.press('Shift+L', 'l');
  await expect.poll(() => editor.frame()).toBe(23);
});

test('scrubbing lands on the exact frame, at any zoom of the timeline', async ({ editor }) => {
  const { page } = editor;
  const { x, y, width } = (await page.getByRole('slider', { name: 'Playhead' }).boundingBox())!;
  const scrub = async (from: number, to: number) => {
    await page.mouse.move(x + width * from, y + 30);
    await page.mouse.down();
    await page.mouse.move(x + width * to, y + 30, { steps: 8 });
    await page.mouse.up();
  };
  await scrub(0.1, 19.5 / 24);
  expect(errorIn(await editor.pixels(), frameOf(19, FLAWS))).toBe(0);
  await expect(page.getByText('00:00:00:19')).toBeVisible();

  await editor.press('Home', '9');
  await scrub(0.9, 0.55);
  expect(errorIn(await editor.pixels(), frameOf(6, FLAWS))).toBe(0);
});
