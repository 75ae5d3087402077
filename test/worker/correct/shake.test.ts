import { afterAll, expect, test } from 'vitest';
import { ThreadPool } from '../../../worker/threads/pool';
import { correct, errorOf, normals, texture, undamaged } from '../../support/correct';
import { clipOf, disc, during, panning } from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const SIZE = { width: 160, height: 96 };
const still = texture(1);
const pan = panning(still, 1.2, 0.4);

/** Jitter with no mean and no drift, so that the steady picture is the truth. */
function jitterOf(seed) {
  const half = normals(seed, 5).flatMap((value) => [value, -value]);
  return [...half, ...half.toReversed()];
}
const [across, down, turns] = [1, 2, 3].map(jitterOf);
const weaving = (scene) => (x, y, t) =>
  scene(x + 1.5 * across[t] - 0.01 * turns[t] * (y - 48), y + 2 * down[t] + 0.01 * turns[t] * (x - 80), t);

async function left(scene, format = {}, measure = {}) {
  const [truth, worn] = [scene, weaving(scene)].map((one) => undamaged(one, { ...SIZE, ...format }));
  return (
    errorOf(await correct(pool, worn, { stabilise: 1 }), truth, measure) /
    errorOf(worn.frames, truth, measure)
  );
}

test.for([
  ['4:2:0', { chromaShiftX: 1, chromaShiftY: 1 }, 0],
  ['its colour', { chromaShiftX: 1, chromaShiftY: 1 }, 1],
  ['16-bit RGB', { model: 'rgb', bits: 16 }, 2],
  ['interlaced video', { scan: 'bottom-first' }, 0],
])('weave in shift and turn is taken out of a pan, in %s', async ([, format, channel]) => {
  expect(await left(pan, format, { channel })).toBeLessThan(0.25);
});

test('the edges that are uncovered show what other frames saw there', async () => {
  const where = (x, y) => x < 2 || y < 2 || x >= 158 || y >= 94;
  expect(await left(still, {}, { where })).toBeLessThan(0.3);
});

test('the background is held, not a large subject that bobs', async () => {
  const [subject, bob] = [texture(5), normals(8)];
  const scene = (x, y, t) =>
    Math.abs(x - 80) < 56 && Math.abs(y - 48) < 34 ? subject(x, y + 2 * bob[t]) : still(x, y);
  expect(await left(scene, {}, { where: (x) => (x > 4 && x < 16) || (x > 144 && x < 156) })).toBeLessThan(
    0.3,
  );
});

test.for([
  ['a pan', pan],
  ['a pan that starts and stops', (x, y, t) => still(x + 3 * Math.min(8, Math.max(0, t - 6)), y)],
  ['a zoom', (x, y, t) => still(80 + (x - 80) * 0.985 ** t, 48 + (y - 48) * 0.985 ** t)],
])('%s survives', async ([, scene]) => {
  const truth = undamaged(scene, SIZE);
  expect(errorOf(await correct(pool, truth, { stabilise: 1 }), truth)).toBeLessThan(0.7);
});

test('cropping enlarges the picture about its middle, and keeps its fields in line', async () => {
  const format = { ...SIZE, frameCount: 3, scan: 'top-first' };
  const cropped = undamaged((x, y) => still(79.5 + 0.94 * (x - 79.5), 47.5 + 0.94 * (y - 47.5)), format);
  expect(
    errorOf(await correct(pool, undamaged(still, format), { stabilise: 1, edges: 'crop' }), cropped),
  ).toBeLessThan(0.8);
});

test('masks stay on their damage', async () => {
  const damaged = clipOf(weaving(still), during([4, 11], disc(70, 40, 6)), { ...SIZE, frameCount: 20 });
  const frames = await correct(pool, damaged, { stabilise: 1 });
  expect(errorOf(frames, undamaged(still, SIZE), { where: during([4, 11], disc(70, 40, 12)) })).toBeLessThan(
    3,
  );
});
