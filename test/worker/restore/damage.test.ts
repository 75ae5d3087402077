import { afterAll, describe, expect, test } from 'vitest';
import { ThreadPool } from '../../../worker/threads/pool';
import {
  channelsOf,
  clipOf,
  disc,
  during,
  grainy,
  holePsnr,
  panning,
  randomFrom,
  restore,
  texture,
} from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const picture = texture(1);
const pan = panning(picture, 1.3, -0.6);
const speck = disc(48, 32, 9);
const psnrOf = async (clip, settings?) => holePsnr(clip, await restore(pool, clip, settings));

// Filling one of these holes from its surroundings alone gives about 20 dB.
describe('brings back the picture', () => {
  const zoom = (x, y, t) => picture(48 + (x - 48) / 1.03 ** t, 32 + (y - 32) / 1.03 ** t);
  const flicker = (x, y, t) =>
    pan(x, y, t).map((value, c) => value * (1 - 0.02 * t) + (c ? 0 : 0.06 * (t % 2)));

  test.each([
    ['under a speck in a pan', pan, during([3], speck)],
    ['in a zoom', zoom, during([3], speck)],
    ['in fast motion', panning(picture, 11, 4), during([3], speck)],
    ['through flicker and a fade', flicker, during([3], speck)],
    ['in the first and last frames', pan, during([0, 6], speck)],
    ['at the edges', picture, during([3], (x, y) => disc(0, 0, 9)(x, y) || disc(95, 40, 7)(x, y))],
    ['under a dropout of two frames', pan, during([3, 4], (x, y) => y >= 24 && y < 36 && x > 8 && x < 88)],
    ['under a standing scratch', pan, (x, y) => x >= 40 && x < 44 && y > 6 && y < 58],
    ['under a large moving region', pan, (x, y, t) => disc(18 + 10 * t, 32, 15)(x, y)],
  ])('%s', async (_, scene, mask) => {
    expect(await psnrOf(clipOf(scene, mask))).toBeGreaterThan(36);
  });

  test.each([[[3]], [[2, 3, 4]]])('in the lost frames %j', async (lost) => {
    expect(
      await psnrOf(
        clipOf(
          pan,
          during(lost, () => true),
        ),
      ),
    ).toBeGreaterThan(31);
  });

  test('behind a logo, from frames far away', async () => {
    const clip = clipOf(panning(picture, 0.7, 0), speck, { frameCount: 40 });
    expect(await psnrOf(clip)).toBeGreaterThan(33);
  });

  test.each(['fast', 'balanced', 'best'])('with the preset %s', async (preset) => {
    expect(await psnrOf(clipOf(pan, during([3], speck)), { preset })).toBeGreaterThan(38);
  });

  test.each([{ chromaShiftX: 0 }, { chromaShiftX: 1, chromaShiftY: 1 }])(
    'from a tenth of its pixels, better than the guess, with %j',
    async (format) => {
      const random = randomFrom(2);
      const clip = clipOf(panning(picture, 1, 0), () => random() > 0.1, {
        frameCount: 20,
        width: 64,
        height: 48,
        ...format,
      });
      expect(await psnrOf(clip)).toBeGreaterThan((await psnrOf(clip, { method: 'guess' })) + 2);
    },
  );

  test('from a tenth of its pixels in a fast pan', async () => {
    const random = randomFrom(2);
    const clip = clipOf(panning(picture, 6, 0), () => random() > 0.1, {
      frameCount: 16,
      width: 160,
      height: 48,
    });
    expect(await psnrOf(clip)).toBeGreaterThan(22);
  });

  test('field by field when it is interlaced', async () => {
    const combed = (x, y, t) => picture(x + 7 * (2 * t + (y % 2)), y);
    const psnrAs = (scan) => psnrOf(clipOf(combed, during([3], speck), { scan, width: 128, height: 63 }));
    expect(await psnrAs('top-first')).toBeGreaterThan(38);
  });
});

test('the solver improves on the guess where the frames around are softer than the damaged one', async () => {
  const soft = (x, y) => picture(x - 0.9, y).map((value, c) => (value + picture(x + 0.9, y)[c]) / 2);
  const clip = clipOf((x, y, t) => (t === 3 ? picture : soft)(x, y), during([3], disc(48, 32, 5)));
  expect(await psnrOf(clip)).toBeGreaterThan((await psnrOf(clip, { method: 'guess' })) + 0.5);
});

test.each([
  ['a speck', speck],
  ['a lost frame', () => true],
])('nothing is borrowed across a cut for %s', async (_, mask) => {
  const framesAfter = (seed) =>
    restore(
      pool,
      clipOf((x, y, t) => (t <= 3 ? picture : texture(seed))(x, y), during([3], mask), { frameCount: 6 }),
    );
  expect((await framesAfter(2))[3]).toEqual((await framesAfter(3))[3]);
});

test('an edge is carried through a hole in a clip of one frame', async () => {
  const edge = (x, y) => [0.5 + 0.3 * Math.tanh(0.6 * (x - 48) + 0.8 * (y - 32)), 0, 0];
  expect(await psnrOf(clipOf(edge, disc(48, 32, 6), { frameCount: 1 }))).toBeGreaterThan(27);
});

test('a hole that no frame shows is steadier than the grain around it', async () => {
  const clip = clipOf(grainy(picture, 0.02), speck, { frameCount: 10 });
  const luma = (await restore(pool, clip)).map((frame) => channelsOf(frame, clip.layout));
  const inside = [...Array(96 * 64).keys()].filter((i) => speck(i % 96, Math.floor(i / 96)));
  const changes = luma.slice(1).flatMap((frame, t) => inside.map((i) => (frame[i] - luma[t][i]) ** 2));
  const flicker = Math.sqrt(changes.reduce((a, b) => a + b) / changes.length / 2);
  expect(flicker).toBeLessThan(0.5 * 0.02);
});

test.each(['rgb', 'yuv'])('a black-and-white %s picture stays free of colour', async (model) => {
  const clip = clipOf(
    grainy((x, y, t) => [pan(x, y, t)[0], 0, 0], 0.02),
    (x, y, t) => x === 20 || disc(48 + 5 * t, 32, 6)(x, y),
    { model },
  );
  const pixels = 96 * 64;
  for (const frame of await restore(pool, clip, { grain: 1 })) {
    const neutral = model === 'rgb' ? frame.subarray(0, pixels) : new Uint8Array(pixels).fill(128);
    expect(frame.subarray(pixels, 2 * pixels)).toEqual(neutral);
    expect(frame.subarray(2 * pixels)).toEqual(neutral);
  }
});

test('a mask over everything is refused', async () => {
  await expect(
    restore(
      pool,
      clipOf(pan, () => true),
    ),
  ).rejects.toMatchObject({ code: 'bad-mask' });
});

test('a wide hole keeps both a thin, fast figure and the picture behind it', async () => {
  const cloth = texture(4);
  const walker = (x, y, t) => {
    const [u, v] = [x - 7 * t - 75, y - 64];
    return Math.abs(u) < 6 && Math.abs(v) < 26 ? [cloth(u, v)[0] / 2 + 0.65, 0, 0] : picture(x / 3, y / 3);
  };
  const clip = clipOf(walker, during([3], disc(96, 64, 38)), { width: 192, height: 128 });
  expect(await psnrOf(clip)).toBeGreaterThan(24);
});
