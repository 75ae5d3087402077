import { expect, test } from 'vitest';
import { NO_RUNS } from '../../../common/masks/runs';
import { evaluate } from '../../../worker/evaluate';
import { clipOf, layoutOf, trackOf } from '../../support/algebra/clips';
import { tabulate } from '../../support/algebra/matrices';

const { signal } = new AbortController();
const paint = (sample: (at: number, time: number) => number, layout = layoutOf(31, 24)) =>
  clipOf(
    layout,
    tabulate(2, (time) => new Uint8Array(3 * layout.width * layout.height).map((_, at) => sample(at, time))),
  );
const clean = (at: number, time: number) => 40 + (((at % 31) * 5 + Math.floor(at / 31) * 3 + 9 * time) % 170);

test('the figures are those of scikit-image', async () => {
  const result = paint((at, time) => clean(at, time) + ((at * at) % 37) - 18);
  const { whole, hole } = await evaluate(
    result,
    paint(clean),
    trackOf([Uint32Array.of(0, 40, 300, 9), NO_RUNS]),
    signal,
  );
  // structural_similarity with gaussian_weights, sigma 1.5 and no sample covariance; the hole's from its full map.
  const near = (value: number) => expect.closeTo(value, 4);
  expect(whole).toEqual({ psnr: near(26.85939), ssim: near(0.68921), rse: near(0.08609) });
  expect(hole).toEqual({ psnr: near(26.87256), ssim: near(0.66389), rse: near(0.08671) });
});

test('equal clips are perfect, even when smaller than the window, and an empty mask has no hole', async () => {
  const tiny = paint(clean, layoutOf(3, 2));
  expect(await evaluate(tiny, tiny, trackOf([NO_RUNS, NO_RUNS]), signal)).toEqual({
    whole: { psnr: Infinity, ssim: expect.closeTo(1, 4), rse: 0 },
  });
});

test('Y′CbCr is compared with RGB by its own matrix and range', async () => {
  const flat = (planes: number[], rest = {}) =>
    paint((at) => planes[Math.floor(at / 144)], layoutOf(12, 12, rest));
  const psnrOf = async (matrix: string) => {
    const bars = flat([51, 109, 212], { model: 'yuv', matrix, fullRange: false });
    return (await evaluate(bars, flat([0, 0, 191]), undefined, signal)).whole.psnr;
  };
  expect(await psnrOf('bt709')).toBeGreaterThan(48);
  expect(await psnrOf('bt601')).toBeLessThan(32);
});

test('clips that differ in size are refused, with both sizes', async () => {
  await expect(evaluate(paint(clean, layoutOf(8, 8)), paint(clean), undefined, signal)).rejects.toThrow(
    /8×8.*31×24/,
  );
});
