import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { PixelLayout } from '../../../common/clip';
import { NO_RUNS, runsOf } from '../../../common/masks/runs';
import { evaluate } from '../../../worker/evaluate';
import { frameBytes, planesOf, samplesOf } from '../../../worker/picture/frame';
import { applyPatch, cutPatch } from '../../../worker/picture/patch';
import { sectionsOf } from '../../../worker/restore/whole/grid';
import { ThreadPool } from '../../../worker/threads/pool';
import { clipOf, erased, layoutOf, restoreClip, scatteredDamage, trackOf } from '../../support/algebra/clips';
import { seeded, tabulate } from '../../support/algebra/matrices';

const pool = new ThreadPool(2);
afterAll(() => pool.close());
const FIXED = { rank: 3, alpha: 10, beta: 10, iterations: 4, tolerance: 0 };

/** A plaid that flickers: of low rank, but with `roughness` too fine to interpolate. */
function plaid(layout: PixelLayout, frameCount: number, roughness = 0.25) {
  const random = seeded(3);
  const [across, down] = [layout.width, layout.height].map((count) => tabulate(count, random));
  const frames = tabulate(frameCount, (time) => {
    const frame = new Uint8Array(frameBytes(layout));
    planesOf(layout).forEach((plane, index) => {
      const samples = samplesOf(frame, layout, plane);
      samples.forEach((_, at) => {
        const [x, y] = [at % plane.width, Math.floor(at / plane.width)];
        const value =
          0.5 + 0.15 * Math.sin(x / 19 + y / 11 + index) + roughness * across[x] * down[y] * Math.cos(time);
        samples[at] = value * (2 ** layout.bits - 1);
      });
    });
    return frame;
  });
  return clipOf(layout, frames);
}

const holePsnr = async (result, truth, damage) =>
  (await evaluate(result, truth, trackOf(damage), new AbortController().signal)).hole!.psnr;
const bytesOf = ({ frames }) => Buffer.concat(frames).toString('base64');

test('sections tile any length with even cores, and none is too long', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 3000 }),
      fc.integer({ min: 12, max: 256 }),
      fc.constantFrom(1, 4),
      (total, longest, unit) => {
        const sections = sectionsOf(total, longest, Math.ceil(longest / 12), unit);
        expect([0, ...sections.map(({ core }) => core.to)]).toEqual([
          ...sections.map(({ core }) => core.from),
          total,
        ]);
        expect(sections.every(({ core }) => core.from < core.to && core.from % unit === 0)).toBe(true);
        expect(Math.max(...sections.map(({ whole }) => whole.to - whole.from))).toBeLessThanOrEqual(longest);
      },
    ),
  ));

test.each(['paper', 'nttnn', 'tnn'])(
  '%s, tuned on held-out pixels, far outdoes its first guess',
  async (method) => {
    const truth = plaid(layoutOf(26, 22), 12);
    const damage = scatteredDamage(truth, 0.5);
    const restore = (options) => restoreClip(pool, erased(truth, damage), damage, options);
    // At full rank the first X is the first guess.
    const guess = await restore({ method: 'paper', solver: { rank: 12, alpha: 1, beta: 1, iterations: 1 } });
    expect(await holePsnr(await restore({ method }), truth, damage)).toBeGreaterThan(
      (await holePsnr(guess, truth, damage)) + 4,
    );
  },
);

test('held-out pixels stop a run that only does harm, unless the tolerance is 0', async () => {
  const truth = plaid(layoutOf(20, 20), 8, 0);
  const damage = scatteredDamage(truth, 0.3);
  const solver = { rank: 4, alpha: 1, beta: 0.1, iterations: 25 };
  const stopped = await restoreClip(pool, truth, damage, { method: 'paper', solver });
  const forced = await restoreClip(pool, truth, damage, {
    method: 'paper',
    solver: { ...solver, tolerance: 0 },
  });
  expect(stopped.report.convergence.length).toBeLessThan(5);
  expect(forced.report.convergence).toHaveLength(25);
  expect(await holePsnr(stopped, truth, damage)).toBeGreaterThan(await holePsnr(forced, truth, damage));
});

test('what lies under the mask has no effect, on the tuning or the result', async () => {
  const truth = plaid(layoutOf(16, 14), 6);
  const damage = scatteredDamage(truth, 0.4);
  const [dark, bright] = await Promise.all(
    [0, 255].map((value) => restoreClip(pool, erased(truth, damage, value), damage, { method: 'paper' })),
  );
  expect(bytesOf(dark)).toBe(bytesOf(bright));
});

test('any range of a long clip has the pixels of a whole run', async () => {
  const truth = plaid(layoutOf(9, 7), 251);
  const damage = scatteredDamage(truth, 0.7).map((runs, index) => (index % 83 < 2 ? NO_RUNS : runs));
  const restore = (range?) =>
    restoreClip(pool, erased(truth, damage), damage, { method: 'paper', solver: FIXED }, range);
  const whole = await restore();
  expect(await holePsnr(whole, truth, damage)).toBeGreaterThan(22);
  for (const [from, to] of [
    [0, 1],
    [80, 90],
    [166, 168],
    [250, 251],
  ]) {
    expect(bytesOf(await restore({ from, to }))).toBe(bytesOf({ frames: whole.frames.slice(from, to) }));
  }
});

test.each([
  layoutOf(301, 21, { model: 'yuv', bits: 10, chromaShiftX: 1, chromaShiftY: 1, fullRange: false }),
  layoutOf(17, 530, { model: 'grey' }),
])('a $width × $height $model picture is repaired across its tiles, and nowhere else', async (layout) => {
  const truth = plaid(layout, 5, 0);
  const bitmap = new Uint8Array(layout.width * layout.height);
  const damage = tabulate(5, (time) =>
    runsOf(
      bitmap.map((_, at) =>
        ((at % layout.width) + Math.floor(at / layout.width) + 7 * time) % 23 < 3 ? 255 : 0,
      ),
    ),
  );
  const withPatches = (frames: Uint8Array[], source: (index: number) => Uint8Array) =>
    frames.map((frame, index) => {
      const copy = frame.slice();
      applyPatch(copy, layout, damage[index], cutPatch(source(index), layout, damage[index]));
      return copy;
    });
  const damaged = clipOf(
    layout,
    withPatches(truth.frames, () => new Uint8Array(frameBytes(layout))),
  );
  const result = await restoreClip(pool, damaged, damage, { method: 'paper', solver: FIXED });
  expect(await holePsnr(result, truth, damage)).toBeGreaterThan(38);
  expect(bytesOf({ frames: withPatches(result.frames, (index) => truth.frames[index]) })).toBe(
    bytesOf(truth),
  );
});

test('a frame that is lost altogether is filled from its neighbours', async () => {
  const truth = plaid(layoutOf(20, 16), 7, 0);
  const damage = tabulate(7, (index) => (index === 3 ? Uint32Array.of(0, 320) : NO_RUNS));
  const result = await restoreClip(pool, erased(truth, damage), damage, { method: 'paper' });
  expect(await holePsnr(result, truth, damage)).toBeGreaterThan(35);
});

test('a mask that hides everything is refused', async () => {
  const truth = plaid(layoutOf(8, 8), 3);
  await expect(restoreClip(pool, truth, scatteredDamage(truth, 0), { method: 'tnn' })).rejects.toMatchObject({
    code: 'bad-mask',
  });
});
