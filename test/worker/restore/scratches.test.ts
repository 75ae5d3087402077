import { afterAll, expect, test } from 'vitest';
import { Mask } from '../../../common/masks/mask';
import { ThreadPool } from '../../../worker/threads/pool';
import { clipOf, grainy, holePsnr, restorationOf, restoreAll, texture } from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const picture = grainy(texture(1), 0.01);
const band = (x) => x >= 44 && x < 53;
const clean = clipOf(picture, band, { frameCount: 3 });
const maskOf = (id, finding?) =>
  Mask.parse({
    id,
    order: 0,
    role: 'damage',
    frames: { from: 0, to: 3 },
    finding,
    shape: { kind: 'rectangle', x: 44, y: 0, width: 9, height: 64 },
  });
const found = maskOf('found', { kind: 'scratch', rejected: false });

async function restored(depth, masks) {
  const scratched = (x, y, t) => {
    const opacity = band(x)
      ? Math.min(1, depth * (1 + 0.3 * Math.sin(y / 9 + t)) * Math.exp(-((x - 48) ** 2) / 3))
      : 0;
    return picture(x, y, t).map((value, channel) => value + opacity * ((channel ? 0 : 1) - value));
  };
  const frames = clipOf(scratched, band, { frameCount: 3 }).clean;
  const restoration = await restorationOf(pool, { ...clean, frames });
  return (await restoreAll({ ...restoration, masksAt: () => masks })).map(({ frame }) => frame);
}

test('a faint scratch on a picture at rest is corrected, which beats replacing it', async () => {
  expect(holePsnr(clean, await restored(0.3, [found]))).toBeGreaterThan(
    holePsnr(clean, await restored(0.3, [maskOf('painted')])) + 3,
  );
});

test('an opaque scratch loses nothing by that', async () => {
  expect(holePsnr(clean, await restored(50, [found]))).toBeGreaterThan(
    holePsnr(clean, await restored(50, [maskOf('painted')])) - 0.3,
  );
});

test('what is painted over a scratch stays opaque', async () => {
  const masks = [found, maskOf('painted')];
  expect(await restored(0.3, masks)).toEqual(await restored(0.1, masks));
});
