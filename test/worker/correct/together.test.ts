import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import {
  CORRECTION_REACH,
  Corrections,
  correctionsIn,
  strengthsAt,
  wholePictureNotice,
  withShot,
} from '../../../common/corrections';
import { RestoreSettings } from '../../../common/settings';
import { correctFrames } from '../../../worker/correct';
import { visibleWear } from '../../../worker/correct/survey';
import { frameBytes, planesOf } from '../../../worker/picture/frame';
import { ThreadPool } from '../../../worker/threads/pool';
import { correct, digests, noisy, normals, texture, undamaged } from '../../support/correct';
import { clipOf, disc, during, panning, restorationOf, restore } from '../../support/scenes';

const [pool, single] = [new ThreadPool(3), new ThreadPool(1)];
afterAll(() => Promise.all([pool.close(), single.close()]));

const outcome = async (...order) => digests(await correct(...order));

const ALL = { deflicker: 1, stabilise: 1, denoise: 1 };
const [gains, shifts] = [normals(1), normals(2)];
const pan = panning(texture(1), 1.2, 0.4);
const worn = noisy(
  (x, y, t) => pan(x + shifts[t], y - shifts[t + 1], t).map((value) => value * (1 + 0.04 * gains[t])),
  0.02,
);

test('a part of a clip, on any threads, is as in a whole run', async () => {
  const clip = clipOf(worn, during([20, 24], disc(30, 20, 5)), {
    width: 64,
    height: 48,
    frameCount: 44,
    scan: 'top-first',
  });
  const whole = await outcome(pool, clip, ALL);
  expect(await outcome(single, clip, ALL, { range: { from: 23, to: 26 } })).toEqual(whole.slice(23, 26));
  expect(await outcome(pool, clip, ALL, { range: { from: 43, to: 44 } })).toEqual(whole.slice(43));
});

test('any size and format comes through, with its alpha', async () => {
  const formats = fc.record({
    width: fc.integer({ min: 2, max: 50 }),
    height: fc.integer({ min: 2, max: 40 }),
    frameCount: fc.integer({ min: 1, max: 5 }),
    model: fc.constantFrom('yuv', 'rgb', 'grey'),
    bits: fc.constantFrom(8, 10, 16),
    chromaShiftX: fc.integer({ min: 0, max: 2 }),
    chromaShiftY: fc.integer({ min: 0, max: 1 }),
    alpha: fc.boolean(),
    scan: fc.constantFrom('progressive', 'bottom-first'),
  });
  const steady = (x, y, t) => [0.5 + 0.01 * (t % 2), 0.1, -0.1];
  await fc.assert(
    fc.asyncProperty(formats, async (format) => {
      const clip = undamaged(noisy(steady, 0.004), { ...format, alpha: format.alpha && format.bits !== 10 });
      const { layout } = clip;
      const samples = (frame) => (layout.bits > 8 ? new Uint16Array(frame.buffer) : frame);
      for (const [t, frame] of (await correct(pool, clip, ALL)).entries()) {
        const before = samples(clip.frames[t]);
        const changes = Array.from(
          samples(frame),
          (value, at) => Math.abs(value - before[at]) / 2 ** layout.bits,
        );
        expect(Math.max(...changes)).toBeLessThan(0.05);
        const alpha = layout.alpha ? planesOf(layout).at(-1).offset : frameBytes(layout);
        expect(frame.subarray(alpha)).toEqual(clip.frames[t].subarray(alpha));
      }
    }),
    { numRuns: 30, endOnFailure: true },
  );
});

test('copies of a frame stay copies', async () => {
  const shown = (t) => Math.floor(0.6 * t);
  const frames = await correct(
    pool,
    undamaged((x, y, t) => worn(x, y, shown(t)), { frameCount: 26 }),
    ALL,
  );
  for (let t = 1; t < frames.length; t++)
    expect([t, Buffer.from(frames[t]).equals(frames[t - 1])]).toEqual([t, shown(t) === shown(t - 1)]);
});

test('a shot has strengths of its own, and where all are off only the damage changes', async () => {
  const clip = clipOf(worn, during([1, 6], disc(30, 20, 5)), { frameCount: 8 });
  const [repaired, corrected] = [digests(await restore(pool, clip)), await outcome(pool, clip, ALL)];
  const frames = await outcome(pool, clip, { shots: [{ ...ALL, stabilise: 0, range: { from: 0, to: 4 } }] });
  expect(frames.slice(4)).toEqual(repaired.slice(4));
  expect(frames.slice(0, 4)).toEqual((await outcome(pool, clip, { ...ALL, stabilise: 0 })).slice(0, 4));
  expect(frames[1]).not.toEqual(corrected[1]);
  expect(frames[1]).not.toEqual(repaired[1]);
});

test('memory does not grow with length, and no frame beyond the stated reach is read', async () => {
  const { layout, frames } = undamaged(worn, { frameCount: 40 });
  const run = async (range) => {
    const own = new ThreadPool(1);
    const read = [];
    const footage = {
      layout,
      frameCount: 1000,
      async *read({ from, to }) {
        for (let at = from; at < to; at++) yield frames[Math.abs(((read[read.push(at) - 1] + 39) % 78) - 39)];
      },
    };
    const settings = RestoreSettings.parse({ corrections: ALL, preset: range.from ? 'best' : 'fast' });
    for await (const frame of correctFrames(
      { footage, pool: own, settings },
      range,
      new AbortController().signal,
    ))
      void frame;
    await own.close();
    own.heap.refresh();
    return { bytes: own.heap.memory.buffer.byteLength, read };
  };
  const [short, long] = [await run({ from: 0, to: 70 }), await run({ from: 0, to: 280 })];
  expect(long.bytes).toBeLessThan(1.2 * short.bytes);
  expect(long.read).toEqual([...long.read.keys()]);
  const { read } = await run({ from: 500, to: 501 });
  expect(Math.max(...read.map((at) => Math.abs(at - 500)))).toBeLessThanOrEqual(CORRECTION_REACH);
});

test('a stretch takes its frames from others, and an export names what is on in its range', () => {
  const off = { deflicker: 0, stabilise: 0, denoise: 0 };
  let corrections = withShot(
    Corrections.parse({ denoise: 0.5 }),
    { from: 10, to: 40 },
    { ...off, deflicker: 1 },
  );
  corrections = withShot(corrections, { from: 20, to: 30 }, off);
  expect([9, 10, 20, 30, 40].map((frame) => strengthsAt(corrections, frame).deflicker)).toEqual([
    0, 1, 0, 1, 0,
  ]);
  expect(correctionsIn(corrections, { from: 20, to: 30 })).toEqual([]);
  expect(wholePictureNotice(corrections, { from: 20, to: 30 })).toBeUndefined();
  expect(wholePictureNotice(corrections, { from: 25, to: 41 })).toMatch(
    /whole picture.*deflickered and denoised/,
  );
  expect(withShot(corrections, { from: 0, to: 35 }).shots).toEqual([
    { ...off, deflicker: 1, range: { from: 35, to: 40 } },
  ]);
});

test('a survey names the wear that a few frames show', async () => {
  const wearOf = async (scene) => {
    const { footage } = await restorationOf(pool, undamaged(scene, { frameCount: 7 }));
    return visibleWear([footage], pool, new AbortController().signal);
  };
  expect(await wearOf(worn)).toEqual(['flicker', 'shake', 'noise']);
  expect(await wearOf(panning(texture(1), 1, 0))).toEqual([]);
});
