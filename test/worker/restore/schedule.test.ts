import fc from 'fast-check';
import { mkdtempSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { cachedFrames, restoreFrames } from '../../../worker/restore';
import { ThreadPool } from '../../../worker/threads/pool';
import {
  clipOf,
  disc,
  during,
  grainy,
  hidden,
  panning,
  randomFrom,
  restorationOf,
  restore,
  restoreAll,
  texture,
} from '../../support/scenes';

const [pool, single] = [new ThreadPool(3), new ThreadPool(1)];
afterAll(() => Promise.all([pool.close(), single.close()]));

const pan = panning(texture(1), 1.3, -0.6);

const formats = fc.record({
  width: fc.integer({ min: 2, max: 50 }),
  height: fc.integer({ min: 2, max: 40 }),
  frameCount: fc.integer({ min: 1, max: 4 }),
  bits: fc.constantFrom(8, 10, 16),
  alpha: fc.boolean(),
});
const colours = fc.constantFrom(
  { model: 'grey' },
  { model: 'rgb' },
  {},
  { chromaShiftX: 1, chromaShiftY: 1 },
  { chromaShiftX: 2 },
  { chromaShiftX: 1, scan: 'bottom-first' },
);

test('in any format, only damaged samples change, and what they held makes no difference', async () => {
  await fc.assert(
    fc.asyncProperty(formats, colours, fc.nat(), async (format, colour, seed) => {
      const random = randomFrom(seed);
      const discs = Array.from({ length: 4 }, () =>
        disc(
          random() * format.width,
          random() * format.height,
          (random() * Math.min(format.width, format.height)) / 4,
        ),
      );
      const clip = clipOf(pan, (x, y, t) => discs[t](x, y) || discs[0](x, y), { ...format, ...colour });
      const frames = await restore(pool, clip, { grain: 1 });
      expect(hidden({ ...clip, clean: frames }, 3)).toEqual(clip.frames);
      expect(await restore(pool, { ...clip, frames: hidden(clip, 1) }, { grain: 1 })).toEqual(frames);
    }),
  );
});

test('a frame comes out the same whatever the range and the number of threads', async () => {
  const random = randomFrom(1);
  const mask = (x, y, t) =>
    t > 37 ? random() < 0.7 : t === 9 || (t > 20 && x === 30) || disc((17 * t) % 48, 20, 4)(x, y);
  const clip = clipOf(grainy(pan, 0.02), mask, {
    frameCount: 42,
    width: 48,
    height: 32,
    chromaShiftX: 1,
    chromaShiftY: 1,
  });
  const settings = { preset: 'fast', grain: 1 };
  const whole = await restore(pool, clip, settings);
  for (const [from, to] of [
    [0, 1],
    [9, 10],
    [12, 25],
    [36, 42],
  ]) {
    expect(await restore(single, clip, settings, { from, to })).toEqual(whole.slice(from, to));
  }
});

test('the cache gives back the same patches, and an edit or a torn file costs only the frames that it touches', async () => {
  const cache = { folder: mkdtempSync(join(tmpdir(), 'lacuna-')), source: 'a' };
  onTestFinished(() => rmSync(cache.folder, { recursive: true }));
  const withSpecks = (frames) =>
    restorationOf(pool, clipOf(pan, during(frames, disc(40, 30, 5)), { frameCount: 12 }), { cache });
  const reused = (results) => results.filter((result) => result.reused).map(({ index }) => index);

  const first = await restoreAll(await withSpecks([1, 10]));
  const second = await restoreAll(await withSpecks([1, 10]));
  expect([reused(first), reused(second)]).toEqual([[], [1, 10]]);
  expect(second.map(({ frame }) => frame)).toEqual(first.map(({ frame }) => frame));

  const edited = await withSpecks([1, 8, 10]);
  expect(await cachedFrames(edited, { from: 0, to: 12 }, new AbortController().signal)).toEqual([
    { from: 1, to: 2 },
  ]);
  expect(reused(await restoreAll(edited))).toEqual([1]);

  for (const name of readdirSync(cache.folder)) truncateSync(join(cache.folder, name), 40);
  expect(reused(await restoreAll(edited))).toEqual([]);
});

test('a patch of another build is not served', async () => {
  const cache = { folder: mkdtempSync(join(tmpdir(), 'lacuna-')), source: 'a' };
  onTestFinished(() => rmSync(cache.folder, { recursive: true }));
  const keyIn = async (engine) => {
    writeFileSync(join(cache.folder, 'engine.txt'), engine);
    vi.resetModules();
    vi.stubEnv('LACUNA_BUILD_FOLDER', cache.folder);
    const module = await import('../../../worker/restore/patch-cache');
    const key = new module.PatchCache(cache, {}).keyOf(1);
    vi.unstubAllEnvs();
    return key;
  };
  const keys = [await keyIn('one'), await keyIn('one'), await keyIn('two')];
  expect(keys.map((key) => key === keys[0])).toEqual([true, true, false]);
});

test('a patch that cannot be written fails a job that only fills the cache', async () => {
  const cache = { folder: join(import.meta.filename, 'below-a-file'), source: 'a' };
  const clip = clipOf(pan, during([3], disc(40, 30, 5)));
  expect(await restore(pool, clip, { cache })).toHaveLength(7);
  await expect(restore(pool, clip, { cache: { ...cache, isRequired: true } })).rejects.toMatchObject({
    code: 'unwritable',
  });
});

test('memory does not grow with the length of a clip, or with work that is cancelled', async () => {
  const own = new ThreadPool(1);
  onTestFinished(() => own.close());
  const short = clipOf(pan, (x, y, t) => disc(20 + 15 * (t % 4), 30, 4)(x, y), { frameCount: 20 });
  const repeated = (items) => Array(25).fill(items).flat();
  const long = await restorationOf(own, {
    ...short,
    frames: repeated(short.frames),
    damage: repeated(short.damage),
  });
  const size = () => own.heap.memory.grow(0);

  await restoreAll(long, { from: 0, to: 60 });
  const before = size();
  await restoreAll(long);
  for (let i = 0; i < 20; i++) {
    const controller = new AbortController();
    const cancelled = async () => {
      for await (const { index } of restoreFrames(long, { from: 0, to: 500 }, controller.signal))
        if (index === 2) controller.abort();
    };
    await expect(cancelled()).rejects.toThrow();
  }
  expect(size()).toBe(before);
});
