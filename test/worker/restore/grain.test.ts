import { afterAll, expect, test } from 'vitest';
import { ThreadPool } from '../../../worker/threads/pool';
import {
  channelsOf,
  clipOf,
  during,
  grainy,
  holePsnr,
  panning,
  restore,
  texture,
} from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const shading = (x, y) => [0.4 + 0.002 * x + 0.05 * Math.sin(y / 9), 0, 0];
const hole = (x, y) => x >= 32 && x < 64 && y >= 18 && y < 46;

/** How each pixel of the hole differs from the picture without grain, row by row. */
function grainIn(frame, layout) {
  const luma = channelsOf(frame, layout);
  return [...Array(96 * 64).keys()]
    .filter((i) => hole(i % 96, Math.floor(i / 96)))
    .map((i) => luma[i] - shading(i % 96, Math.floor(i / 96))[0]);
}

const product = (a, b) => a.reduce((sum, value, i) => sum + value * (b[i] ?? 0), 0);
const strengthOf = (grain) => Math.sqrt(product(grain, grain) / grain.length);
const correlation = (a, b) => product(a, b) / Math.sqrt(product(a, a) * product(b, b));

test.each([
  [0.01, 1],
  [0.03, 1],
  [0.03, 2],
])('a patch gets grain of strength %f and size %i, like its ring', async (strength, size) => {
  const clip = clipOf(grainy(shading, strength, size), during([3], hole));
  const [truth, patch] = [clip.clean, await restore(pool, clip, { grain: 1 })].map((frames) =>
    grainIn(frames[3], clip.layout),
  );
  expect(strengthOf(patch) / strengthOf(truth)).toBeGreaterThan(0.8);
  expect(strengthOf(patch) / strengthOf(truth)).toBeLessThan(1.2);
  expect(Math.abs(correlation(patch, patch.slice(1)) - correlation(truth, truth.slice(1)))).toBeLessThan(0.2);
});

test('grain in a standing hole changes with each frame, is the same on each run, and can be turned off', async () => {
  const clip = clipOf(grainy(shading, 0.03), hole);
  const frames = await restore(pool, clip, { grain: 1 });
  const [one, next] = [2, 3].map((t) => grainIn(frames[t], clip.layout));
  expect(strengthOf(one)).toBeGreaterThan(0.024);
  expect(Math.abs(correlation(one, next))).toBeLessThan(0.25);
  expect(await restore(pool, clip, { grain: 1 })).toEqual(frames);
  expect(strengthOf(grainIn((await restore(pool, clip, { grain: 0 }))[2], clip.layout))).toBeLessThan(0.015);
});

test('texture is not taken for grain', async () => {
  const clip = clipOf(panning(texture(1), 1.3, 0), during([3], hole));
  expect(holePsnr(clip, await restore(pool, clip, { grain: 1 }))).toBeGreaterThan(38);
});
