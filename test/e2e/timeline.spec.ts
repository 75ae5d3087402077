import { CUT, ffmpeg, frameOf, WIDTH } from '../support/editor/footage';
import { decoded } from '../support/editor/screen';
import { expect, FLAWS, LOGO, test } from './fixtures';

test('timecode, cuts, markers, and closer ways to look', async ({ studio }) => {
  const { page } = studio;
  const path = studio.path('coded.mkv');
  ffmpeg(['-i', studio.clip, '-c', 'copy', '-metadata', 'timecode=10:00:59:20', path]);
  await studio.open(path);
  await studio.type('Frame', '10:01:00:02');
  await studio.type('Frame', '+2');
  await expect.poll(() => studio.frame()).toBe(8);
  await expect(page.locator('.time-code')).toHaveText('10:01:00:04');

  await studio.press('Shift+M');
  await studio.type('Note', '<b>Splice');
  await studio.cutsFound();
  await studio.press('Shift+X');
  await expect(page.getByRole('status')).toContainText(`Frame ${CUT} no longer`);
  await studio.press('Shift+ArrowUp', 'Shift+X');
  await expect(page.getByText('<b>Splice')).toBeVisible();
  await expect(page.getByRole('status')).toContainText('Frame 8 starts a shot');
  await studio.press('Shift+S');
  await studio.cover(LOGO);
  await expect(studio.masks).toHaveText([/8–23/]);

  await studio.goTo(0);
  const original = frameOf(0, FLAWS);
  await studio.press('5', '6', '7');
  const expected = (at: number) => {
    const [x, y] = [Math.floor(at / 3) % WIDTH, Math.floor(at / 3 / WIDTH)];
    return Math.min(255, 2 * original[3 * ((y & ~1) * WIDTH + x)]);
  };
  await expect(studio.button('Gain ×2 · Red · Top field')).toBeVisible();
  expect((await studio.pixels()).every((value, at) => value === expected(at))).toBe(true);
});

test('each thumbnail shows its own shot, on either side of a cut', async ({ editor }) => {
  await editor.cutsFound();
  const { x, y, width, height } = (await editor.page
    .getByRole('slider', { name: 'Playhead' })
    .boundingBox())!;
  // The first shot is warm, and the second cool.
  const halves = [0, 0.51].map((left) => ({ x: x + left * width, y, width: 0.48 * width, height }));
  const shares = async (clip) => {
    const rgb = decoded(await editor.page.screenshot({ clip }));
    const count = { warm: 0, cool: 0 };
    for (let at = 0; at < rgb.length; at += 3) {
      const [overGreen, overBlue] = [rgb[at] - rgb[at + 1], rgb[at] - rgb[at + 2]];
      if (Math.abs(overGreen - 20) + Math.abs(overBlue - 60) < 6) count.warm++;
      if (Math.abs(overGreen + 15) + Math.abs(overBlue + 60) < 6) count.cool++;
    }
    return { warm: Math.sign(Math.floor(count.warm / 20)), cool: Math.sign(Math.floor(count.cool / 20)) };
  };
  await expect
    .poll(async () => [await shares(halves[0]), await shares(halves[1])])
    .toEqual([
      { warm: 1, cool: 0 },
      { warm: 0, cool: 1 },
    ]);
});

test('playback has sound, from where the picture is', async ({ studio }) => {
  const { page } = studio;
  const path = studio.path('talkie.mkv');
  // Each sample tells its own time, in tens of seconds.
  const sources = '-f lavfi -i color=s=64x48:r=10:d=8 -f lavfi -i aevalsrc=t/10|t/10:d=7:s=48000';
  ffmpeg([...sources.split(' '), '-c:v', 'ffv1', '-c:a', 'pcm_s16le', path]);
  await studio.open(path);
  await studio.goTo(20);
  const sounds = await page.evaluateHandle(() => {
    const sounds: { lead: number; stopped: boolean }[] = [];
    const { start, stop } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when, offset = 0) {
      const heard = 10 * this.buffer!.getChannelData(0)[Math.round(offset * 48_000)];
      const seen = Number(document.querySelector<HTMLElement>('.layer')!.dataset.frame) / 10;
      if (heard > 0) sounds.push({ lead: heard - this.context['outputLatency'] - seen, stopped: false });
      start.call(this, when, offset);
    };
    AudioBufferSourceNode.prototype.stop = function () {
      for (const sound of sounds) sound.stopped = true;
      stop.call(this);
    };
    return sounds;
  });
  await studio.press('Shift+L', 'Space');
  await expect.poll(async () => (await sounds.jsonValue()).length).toBeGreaterThan(0);
  await studio.press('Space');
  // A frame lasts 0.1 s, and the page may be one behind the playhead.
  for (const { lead, stopped } of await sounds.jsonValue())
    expect([lead > -0.1, lead < 0.3, stopped], `${lead} s ahead`).toEqual([true, true, true]);
});

test('the lane of restored frames fills after Restore', async ({ editor }) => {
  const clip = (await editor.page.getByRole('slider', { name: 'Playhead' }).boundingBox())!;
  const greenShare = async () => {
    const rgb = decoded(await editor.page.screenshot({ clip }));
    const isGreen = (at: number) => rgb[at + 1] > Math.max(rgb[at], rgb[at + 2]) + 30;
    const columns = [...Array(rgb.length / 3).keys()].filter((pixel) => isGreen(3 * pixel));
    return new Set(columns.map((pixel) => pixel % Math.round(clip.width))).size / clip.width;
  };
  await editor.press('Shift+C');
  await editor.cover(LOGO);
  expect(await greenShare()).toBeLessThan(0.5);
  await editor.button('Restore').click();
  await expect.poll(greenShare).toBeGreaterThan(0.9);
});
