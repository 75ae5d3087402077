import { afterAll, expect, test } from 'vitest';
import { ThreadPool } from '../../../worker/threads/pool';
import { correct, digests, errorOf, normals, texture, undamaged } from '../../support/correct';
import { disc, panning } from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const pan = panning(texture(1), 1.2, 0.4);
const [gains, tilts, fogs, tints] = [1, 2, 3, 4].map((seed) => normals(seed));
const lit = (scene, gainAt) => (x, y, t) => scene(x, y, t).map((value) => value * gainAt(x, y, t));
const flickering = (scene) => (x, y, t) => {
  const [luma, cb, cr] = lit(scene, () => 1 + 0.05 * gains[t] + 0.06 * tilts[t] * (x / 96 - 0.5))(x, y, t);
  return [luma + 0.01 * fogs[t], cb + 0.02 * tints[t] * luma, cr];
};

/** The error that is left, as a share of the flicker's. */
async function left(scene, format = {}, measure = {}, strength = 1) {
  const [truth, worn] = [undamaged(scene, format), undamaged(flickering(scene), format)];
  const frames = await correct(pool, worn, { deflicker: strength });
  return errorOf(frames, truth, measure) / errorOf(worn.frames, truth, measure);
}

test.for([
  ['4:2:0', { chromaShiftX: 1, chromaShiftY: 1, fullRange: false }],
  ['16-bit RGB', { model: 'rgb', bits: 16 }],
  ['grey', { model: 'grey', bits: 10 }],
])('flicker that varies across the picture is evened out in %s', async ([, format]) => {
  expect(await left(pan, format)).toBeLessThan(0.4);
});

test('so is flicker of colour', async () => {
  expect(await left(pan, {}, { channel: 1 })).toBeLessThan(0.45);
});

test('half the strength leaves half', async () => {
  expect(await left(pan, {}, {}, 0.5)).toBeCloseTo(0.55, 0.8);
});

test('fields whose levels alternate are evened out', async () => {
  const truth = undamaged(texture(1), { scan: 'top-first', frameCount: 8 });
  const worn = undamaged(
    lit(texture(1), (x, y) => (y % 2 ? 1.04 : 0.96)),
    { scan: 'top-first', frameCount: 8 },
  );
  expect(errorOf(await correct(pool, worn, { deflicker: 1 }), truth)).toBeLessThan(
    0.3 * errorOf(worn.frames, truth),
  );
});

const MEANT = {
  'a fade': lit(pan, (x, y, t) => Math.min(1, 1.5 - t / 14)),
  'a light that is switched on': lit(pan, (x, y, t) => (t < 9 ? 0.65 : 1)),
  'a lamp that lights one side': lit(pan, (x, y, t) => 0.65 + (t < 9 ? 0 : x / 200)),
  'a bright thing that passes': (x, y, t) => (disc(6 * t - 10, 30, 17)(x, y) ? [0.9, 0, 0] : pan(x, y, t)),
};

test.for(Object.keys(MEANT))('%s stays as it is, with flicker or without', async (name) => {
  const truth = undamaged(MEANT[name]);
  expect(errorOf(await correct(pool, truth, { deflicker: 1 }), truth)).toBeLessThan(1);
  expect(await left(MEANT[name])).toBeLessThan(0.65);
});

test('nothing reaches across a cut', async () => {
  const [one, other] = [1, 0.6].map((gain) =>
    undamaged(lit(flickering(pan), (x, y, t) => (t < 9 ? 1 : gain))),
  );
  const options = { cuts: [9], range: { from: 0, to: 9 } };
  expect(digests(await correct(pool, one, { deflicker: 1 }, options))).toEqual(
    digests(await correct(pool, other, { deflicker: 1 }, options)),
  );
});

test('black borders stay black', async () => {
  const worn = undamaged((x, y, t) => (x < 16 ? [0, 0, 0] : flickering(pan)(x, y, t)));
  expect(errorOf(await correct(pool, worn, { deflicker: 1 }), worn, { where: (x) => x < 16 })).toBe(0);
});
