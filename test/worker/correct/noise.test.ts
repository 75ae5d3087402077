import { afterAll, expect, test } from 'vitest';
import { RestoreSettings } from '../../../common/settings';
import { RegionDenoiser } from '../../../worker/correct/noise/backend';
import { EFFORTS } from '../../../worker/correct/noise/effort';
import { noiseAround, stepsAround, withSides } from '../../../worker/correct/noise';
import { tablesOf } from '../../../worker/correct/noise/tables';
import { regionsOf } from '../../../worker/correct/noise/tube';
import { localDevice } from '../../../worker/kernels/gpu/open-device';
import { createPicture, storedFrame } from '../../../worker/picture/record';
import { Motion } from '../../../worker/sequence/motion';
import { Sequence } from '../../../worker/sequence/sequence';
import { ThreadPool } from '../../../worker/threads/pool';
import { chromiumDevice } from '../../support/algebra/chromium-device';
import { correct, errorOf, noisy, texture, undamaged } from '../../support/correct';
import { reasonToSkip } from '../../support/editor/requirements';
import { clipOf, disc, during, grainy, panning, restorationOf } from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const { signal } = new AbortController();
const still = texture(1);
const pan = panning(still, 1.2, 0.4);
const SHORT = { frameCount: 9 };

async function left(scene, format = {}, { strength = 1, measure = {}, ...settings } = {}) {
  const [truth, worn] = [scene, noisy(scene, 0.04)].map((one) => undamaged(one, { ...SHORT, ...format }));
  return (
    errorOf(await correct(pool, worn, { denoise: strength }, settings), truth, measure) /
    errorOf(worn.frames, truth, measure)
  );
}

/** Gives `work` the middle picture of a clip, its neighbours and its noise. */
async function atMiddle(clip, work) {
  const index = clip.frames.length >> 1;
  return Sequence.using(await restorationOf(pool, clip), signal, async (sequence) => {
    const steps = await stepsAround(sequence, new Motion(sequence), index, 2);
    return withSides(sequence, index, steps, async (target, sides) =>
      work(await noiseAround(sequence, index, steps, target, sides), { target, sides, layout: clip.layout }),
    );
  });
}

test.for([
  ['4:2:0', { chromaShiftX: 1, chromaShiftY: 1 }],
  ['16-bit RGB', { model: 'rgb', bits: 16 }],
  ['grey', { model: 'grey' }],
  ['interlaced video', { scan: 'top-first' }],
  ['a picture of several regions', { width: 230, height: 164, frameCount: 5 }],
])('most noise goes from %s', async ([, format]) => {
  expect(await left(pan, format)).toBeLessThan(0.35);
});

test('the solver leads the average alone by 2 dB', async () => {
  const average = await left(pan, {}, { method: 'guess' });
  expect(average).toBeLessThan(0.45);
  expect(await left(pan)).toBeLessThan(0.79 * average);
  expect(await left(pan, {}, { method: 'nttnn' })).toBeLessThan(0.79 * average);
});

test('what shows in one frame alone leaves no ghost, and stays', async () => {
  const spot = disc(40, 30, 8);
  const scene = (x, y, t) =>
    pan(x, y, t).map((value, c) => value + (t === 4 && spot(x, y) ? [0.15, 0.1, 0][c] : 0));
  expect(await left(scene, {}, { measure: { where: during([3, 5], spot) } })).toBeLessThan(0.35);
  expect(await left(scene, {}, { measure: { where: during([4], spot) } })).toBeLessThan(0.9);
});

test('a lower strength leaves that share of the grain, in repairs too', async () => {
  const hole = during([4], disc(48, 32, 14));
  const truth = undamaged(pan, SHORT);
  const frames = await correct(pool, clipOf(grainy(pan, 0.03), hole, SHORT), { denoise: 0.4 }, { grain: 1 });
  const around = errorOf(frames, truth, { where: (x, y, t) => !hole(x, y, t) });
  expect(around / (255 * 0.03)).toBeCloseTo(0.66, 1);
  expect(errorOf(frames, truth, { where: hole }) / around).toBeCloseTo(1, 0.3);
});

test('a clean clip stays as it is', async () => {
  const truth = undamaged(pan, SHORT);
  expect(errorOf(await correct(pool, truth, { denoise: 1 }), truth)).toBeLessThan(1);
});

test('noise is measured by level, by channel and by size', async () => {
  const bands = (x, y) => [(x < 128 ? 0.19 : 0.69) + 0.2 * (still(x, y)[0] - 0.5), 0, 0];
  const table = undamaged(bands, { width: 256, height: 160, frameCount: 1, bits: 16 });
  const luma = new Uint16Array(table.clean[0].buffer);
  const scene = (x, y) => [luma[y * 256 + x] / 65535, 0, 0];
  const format = { width: 256, height: 160, frameCount: 5 };

  const { levels } = await atMiddle(
    undamaged(
      noisy(scene, (level) => (level < 0.4 ? 0.02 : 0.032)),
      format,
    ),
    (model) => model,
  );
  for (const channel of [0, 1, 2]) {
    expect(Math.sqrt(levels[4 * 1 + channel]) / 0.02).toBeCloseTo(1, 0.7);
    expect(Math.sqrt(levels[4 * 5 + channel]) / 0.032).toBeCloseTo(1, 0.7);
  }
  const coarse = await atMiddle(undamaged(grainy(scene, 0.02, 2), format), (model) => model);
  expect(coarse.spectrum[4 * 1]).toBeGreaterThan(20 * coarse.spectrum[4 * 63]);
  expect(coarse.levels[4 * 1 + 1]).toBe(0);
});

/** One small picture, denoised on SIMD and then with `open`'s device. */
function onBoth(open, method = 'auto') {
  const clip = undamaged(noisy(pan, 0.04), { width: 48, height: 32, frameCount: 3, bits: 16 });
  return atMiddle(clip, async (model, neighbours) => {
    const filtering = { tables: tablesOf(model, 16), method, effort: EFFORTS.fast };
    const outcomes = [];
    for (const backend of ['simd', 'gpu']) {
      const denoiser = new RegionDenoiser(pool, RestoreSettings.parse({ backend, method }), open);
      const result = createPicture(pool.heap, clip.layout);
      await denoiser.denoise(
        { ...regionsOf(clip.layout)[0], neighbours, filtering, strength: 1, result },
        signal,
      );
      outcomes.push({ frame: storedFrame(pool.heap, result, clip.layout).slice(), report: denoiser.report });
    }
    const [simd, gpu] = outcomes;
    const errors = [0, 1, 2].map((channel) =>
      errorOf([gpu.frame], { ...clip, clean: [simd.frame] }, { channel }),
    );
    return { error: Math.max(...errors), report: gpu.report };
  });
}

test.for(['webasm', 'webgl2', 'webgpu'])('gpu.js in %s mode gives what SIMD does', async (mode, { skip }) => {
  const reason = mode !== 'webasm' && reasonToSkip('browser');
  if (reason) skip(reason);
  const { device, close } = mode === 'webasm' ? { device: await localDevice() } : await chromiumDevice(mode);
  try {
    for (const method of ['auto', 'guess']) {
      const { error, report } = await onBoth(async () => device, method);
      expect(report).toEqual({ backend: `gpu.js (${mode})`, convergence: [] });
      expect(error).toBeLessThan(0.05);
    }
  } finally {
    await close?.();
  }
});

test('if the GPU is lost, SIMD does the work and the report says why', async () => {
  const lost = { info: { mode: 'webgpu' }, run: () => Promise.reject(new Error('The GPU was lost.')) };
  const { error, report } = await onBoth(async () => lost);
  expect([error, report.fallback]).toEqual([0, 'gpu.js could not denoise: The GPU was lost.']);
});
