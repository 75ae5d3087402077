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
  const [source, auto] = [pixels('clip.mkv', 'rgb24'), pixels('auto.mkv', 'rgb24')];
  expect(auto.filter((value, i) => value !== source[i] && !mask[Math.floor(i / 3)])).toHaveLength(0);

  const holeOf = async (name) => (await json(`evaluate ${name} --truth clean.mkv --mask found.mkv`)).hole;
  expect((await holeOf('auto.mkv')).psnr).toBeGreaterThan((await holeOf('clip.mkv')).psnr + 10);
  // The two differ only by their motion, which --auto takes from the search.
  expect((await holeOf('auto.mkv')).psnr).toBeGreaterThan((await holeOf('masked.mkv')).psnr - 1);
});

test('--within keeps a search to a region', async () => {
  const { damagedClip, lacuna, pixels } = workplace();
  damagedClip(9);
  await lacuna('detect clip.mkv -o found.mkv');
  await lacuna('detect clip.mkv --within mask.mkv -o within.mkv');
  const [region, found, within] = ['mask', 'found', 'within'].map((name) => pixels(`${name}.mkv`, 'gray'));
  expect(within.equals(found)).toBe(false);
  expect(within.equals(found.map((value, i) => value & region[i]))).toBe(true);
  expect((await lacuna('restore clip.mkv --mask mask.mkv --within mask.mkv -o out.mkv')).code).toBe(2);
});

test('doctor fails, and says why, when ffmpeg is not where it was said to be', async () => {
  const { code, stdout } = await workplace({ FFMPEG_PATH: '/nowhere/ffmpeg' }).lacuna('doctor');
  expect(code).toBe(1);
  expect(stdout).toMatch(/✗ ffmpeg +FFMPEG_PATH names/);
  expect(stdout).toMatch(/✓ kernels +simd/);
});
