import { expect, test } from 'vitest';
import { HEIGHT, WIDTH, workplace } from './command';

test('restore --auto repairs just what detect finds, and evaluate shows the gain', async () => {
  const { damagedClip, lacuna, pixels } = workplace();
  const json = async (line) => JSON.parse((await lacuna(`${line} --json`)).stdout);
  damagedClip(9);

  const found = await json('detect clip.mkv -o found.mkv');
  const mask = pixels('found.mkv', 'gray');
  expect([mask.length, mask.filter(Boolean).length]).toEqual([9 * WIDTH * HEIGHT, found.pixels]);

  await json('restore clip.mkv --auto -o auto.mkv');
  await json('restore clip.mkv --mask found.mkv -o masked.mkv');
  expect(pixels('auto.mkv').equals(pixels('masked.mkv'))).toBe(true);

  const holeOf = async (name) => (await json(`evaluate ${name} --truth clean.mkv --mask found.mkv`)).hole;
  expect((await holeOf('auto.mkv')).psnr).toBeGreaterThan((await holeOf('clip.mkv')).psnr + 10);
});

test('doctor fails, and says why, when ffmpeg is not where it was said to be', async () => {
  const { code, stdout } = await workplace({ FFMPEG_PATH: '/nowhere/ffmpeg' }).lacuna('doctor');
  expect(code).toBe(1);
  expect(stdout).toMatch(/✗ ffmpeg +FFMPEG_PATH names/);
  expect(stdout).toMatch(/✓ kernels +simd/);
});
