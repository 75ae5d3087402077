import { seeded } from '../../worker/sample/noise';
import {
  CUT,
  errorIn,
  ffmpeg,
  frameOf,
  FRAMES,
  HEIGHT,
  readFrame,
  WIDTH,
  writeClip,
  writeFrames,
} from '../support/editor/footage';
import { expect, LATE_SPECK, SPECK, test } from './fixtures';

test('three actions take a dusty clip from its opening to a file to share', async ({ studio }) => {
  const { page } = studio;
  const dust = Array.from({ length: FRAMES - 2 }, (_, i) => ({
    ...SPECK,
    x: 12 + ((i * 47) % 160),
    y: 10 + ((i * 31) % 80),
    frame: i + 2,
  }));
  await studio.app.choose(writeClip(studio.path('holiday.mkv'), dust), () =>
    studio.button(/Open a video/).click(),
  );
  const card = page.getByRole('region', { name: 'First steps' });
  await expect(card.getByRole('checkbox', { name: 'Dust and scratches' })).toBeChecked();
  await studio.audit('aside');

  await studio.button('Clean up').click();
  await studio.button('Save a copy to share').click();
  await expect(card).toContainText('holiday-restored.mp4', { timeout: 120_000 });
  await expect(card.getByRole('button', { name: 'Play' })).toBeVisible();

  // The wipe has left the clean first frame for one in which dust was found.
  const shown = await studio.frame();
  expect(shown).toBeGreaterThanOrEqual(2);
  expect((await studio.pixels('original')).equals(frameOf(shown, dust))).toBe(true);
  expect(await studio.isClean(dust[shown - 2])).toBe(true);
  const shared = studio.path('home/projects/holiday-restored.mp4');
  for (const speck of [dust[3], dust[15]])
    expect(errorIn(readFrame(shared, speck.frame), frameOf(speck.frame), speck)).toBeLessThan(15);
  await studio.tab('Find');
  await expect(page.getByRole('radio', { name: 'Film' })).toBeChecked();
});

test('a tape is offered all that it needs, and comes out clean, progressive and at full motion', async ({
  studio,
}) => {
  const random = seeded(1);
  const fields = Array.from({ length: 60 }, (_, field) => CUT + field);
  const stamp = [0, 1, 2, 3, 4].flatMap((i) => [
    { x: 60 + 12 * i, y: 80, width: 2, height: 12 },
    { x: 60 + 12 * i, y: 80, width: 7, height: 2 },
  ]);
  const dropouts = fields.map((frame) => ({
    x: 10 + ((frame * 47) % 110),
    y: 6 + 2 * ((frame * 13) % 30),
    width: 60,
    height: 2,
    frame,
  }));
  const pictures = fields.map((frame) => {
    const light = 1 + 0.08 * Math.sin(2.4 * (frame >> 1));
    return new Uint8Array(
      Uint8ClampedArray.from(
        frameOf(frame, [...stamp, ...dropouts]),
        (value) => light * value + random(-12, 12),
      ),
    );
  });
  const tape = writeFrames(studio.path('tape.mkv'), pictures, 'tinterlace=interleave_top');
  await studio.app.choose(tape, () => studio.button(/Open a video/).click());
  const card = studio.page.getByRole('region', { name: 'First steps' });
  for (const name of ['Tape dropouts', 'A date stamp', 'Flicker', 'Noise'])
    await expect(card.getByRole('checkbox', { name })).toBeChecked();
  await expect(card.getByRole('checkbox')).toHaveCount(4);

  await studio.button('Clean up').click();
  const divider = (await studio.page.getByRole('slider', { name: 'Wipe' }).boundingBox())!;
  const [[middle]] = await studio.onScreen([[87.5, 86]]);
  expect(Math.abs(divider.x + divider.width / 2 - middle)).toBeLessThan(15);
  await studio.button('Save a copy to share').click();
  await expect(card).toContainText('tape-restored.mp4', { timeout: 120_000 });
  for (const field of [21, 22, 40]) {
    const [shared, clean] = [
      readFrame(studio.path('home/projects/tape-restored.mp4'), field),
      frameOf(fields[field]),
    ];
    expect(errorIn(shared, clean)).toBeLessThan(4);
    for (const flaw of [dropouts[field], stamp[4]]) expect(errorIn(shared, clean, flaw)).toBeLessThan(10);
  }
});

test('a bad frame is rebuilt only once accepted, and a search keeps to its region', async ({ studio }) => {
  const { page } = studio;
  const splice = { x: 0, y: 0, width: WIDTH, height: HEIGHT, frame: 8 };
  const path = studio.path('spliced.mkv');
  const upended = ['hflip', 'vflip'].map((filter) => `${filter}=enable='eq(n,${splice.frame})'`).join();
  ffmpeg([
    '-i',
    writeClip(studio.path('whole.mkv'), [SPECK, LATE_SPECK]),
    '-vf',
    upended,
    '-c:v',
    'ffv1',
    path,
  ]);
  await studio.open(path);
  await studio.goTo(splice.frame);
  await studio.tab('Find');
  await studio.button('Search').click();
  await studio.button('Decide on 1 bad frame').waitFor();
  expect((await studio.pixels()).equals(readFrame(path, splice.frame))).toBe(true);
  await studio.button('Decide on 1 bad frame').click();
  await expect(page.getByRole('option', { name: /bad frame in frame 8/ })).toBeVisible();
  await studio.press('a');
  await studio.button('Done').click();
  expect(errorIn(await studio.pixels(), frameOf(splice.frame))).toBeLessThan(5);

  await studio.goTo(LATE_SPECK.frame);
  expect(await studio.isClean(LATE_SPECK)).toBe(true);
  await studio.press('w');
  await studio.drag([10, 10], [80, 60]);
  await studio.button('Search').click();
  await expect.poll(() => studio.isClean(LATE_SPECK)).toBe(false);
  await studio.goTo(SPECK.frame);
  expect(await studio.isClean(SPECK)).toBe(true);
});
