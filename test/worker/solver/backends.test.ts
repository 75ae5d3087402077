import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import type { Device } from '../../../worker/kernels/gpu/device';
import { localDevice } from '../../../worker/kernels/gpu/open-device';
import { autotune } from '../../../worker/solver/autotuning';
import { backendChecks, fasterBackend, openCompleter } from '../../../worker/solver/backends';
import { GpuCompleter } from '../../../worker/solver/gpu-completer';
import type { Completer } from '../../../worker/solver/problem';
import { SimdCompleter } from '../../../worker/solver/simd-completer';
import { solve } from '../../../worker/solver/solve';
import { ThreadPool } from '../../../worker/threads/pool';
import { distance } from '../../support/algebra/matrices';
import { lowRankProblem } from '../../support/algebra/tensors';

const pool = new ThreadPool(3);
afterAll(() => pool.close());
const { signal } = new AbortController();
const device = await localDevice();

/** Two shapes. Those of the first stop at different iterations. */
const batch = (heap = pool.heap) => [
  ...[0.5, 0.95, 0.8].map((share, seed) => lowRankProblem(heap, { share, seed }, { tolerance: 0.01 })),
  lowRankProblem(heap, { rows: 5, columns: 9, slices: 4 }, { activation: 'swish', shrinkage: 'garrote' }),
];
const resultsOf = (cases: ReturnType<typeof batch>) =>
  cases.map(({ problem, read }) => [read(), read(problem.model)]);

async function completeWith(completer: Completer, cases = batch()) {
  const report = await completer.complete(
    cases.map(({ problem }) => problem),
    signal,
  );
  return { report, results: resultsOf(cases) };
}

function oneByOne(cases = batch()) {
  for (const { problem } of cases) solve(pool.heap, problem);
  return resultsOf(cases);
}

function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test('without a window "auto" is SIMD, and a batch comes out as its problems do alone', async () => {
  const { report, results } = await completeWith(await openCompleter(pool, 'auto'));
  expect(report.backend).toMatch(/^simd/);
  expect(distance(results, oneByOne())).toBe(0);
});

test('a large problem comes out the same on any number of threads', async () => {
  const single = new ThreadPool(1);
  onTestFinished(() => single.close());
  const large = ({ heap }: ThreadPool) => [lowRankProblem(heap, { rows: 70, columns: 67, slices: 5 })];
  const [one, three] = await Promise.all(
    [single, pool].map((own) => completeWith(new SimdCompleter(own), large(own))),
  );
  expect(distance(one.results, three.results)).toBe(0);
  expect(distance(one.results, oneByOne(large(pool)))).toBeLessThan(1e-4);
});

test('without a window "gpu" is webasm, and agrees with SIMD', async () => {
  const { report, results } = await completeWith(await openCompleter(pool, 'gpu'));
  expect(report).toEqual({ backend: 'gpu.js (webasm)', convergence: expect.any(Array) });
  expect(distance(results, oneByOne())).toBeLessThan(1e-4);
});

const FAULTS: Record<string, (results: Float32Array[]) => Float32Array[]> = {
  'is lost': () => {
    throw new Error('The GPU was lost.');
  },
  'gives zeros': (results) => results.map((values) => values.fill(0)),
  'gives NaN': (results) => results.map((values) => values.fill(NaN)),
};

test.each(Object.keys(FAULTS))(
  'SIMD takes over from a GPU that %s in the middle of a batch',
  async (fault) => {
    let calls = 0;
    const failing: Device = {
      ...device,
      run: async (work) => (++calls > 9 ? FAULTS[fault](await device.run(work)) : device.run(work)),
    };
    const completer = new GpuCompleter(pool, failing);
    const { report, results } = await completeWith(completer);
    expect(report).toMatchObject({
      backend: expect.stringMatching(/^simd/),
      fallback: expect.stringMatching(/failed/),
    });
    expect(distance(results, oneByOne())).toBeLessThan(1e-4);

    const callsSoFar = calls;
    expect((await completeWith(completer)).report.fallback).toBe(report.fallback);
    expect(calls).toBe(callsSoFar);
  },
);

test('cancelling is not taken for a failure of the GPU', async () => {
  const stop = new AbortController();
  const completer = new GpuCompleter(pool, { ...device, run: (work) => (stop.abort(), device.run(work)) });
  await expect(completer.complete([batch()[0].problem], stop.signal)).rejects.toThrow(/abort/);
  expect((await completeWith(completer)).report.backend).toBe('gpu.js (webasm)');
});

const asHardware = (run = device.run): Device => ({ info: { ...device.info, software: false }, run });

const gpuOf = (found: Device, hardware = 'a card, driver 1') => ({
  hardware: async () => hardware,
  open: vi.fn(async () => found),
});

test('a GPU that was slower is not opened again, until the card or its driver changes', async () => {
  const folder = emptyFolder();
  const [same, updated] = [gpuOf(device), gpuOf(device, 'a card, driver 2')];
  await autotune(folder, await same.hardware(), async () => 'simd');
  for (const gpu of [same, updated]) await fasterBackend(pool, folder, gpu);
  expect([same.open.mock.calls.length, updated.open.mock.calls.length]).toEqual([0, 1]);
});

test('a GPU that fails while it is timed is not recorded as the slower', async () => {
  const folder = emptyFolder();
  const failing = gpuOf(asHardware(() => Promise.reject(new Error('The GPU was lost.'))));
  await expect(fasterBackend(pool, folder, failing)).rejects.toThrow('The GPU was lost.');
  expect(readdirSync(folder)).toEqual([]);
});

test('a faster GPU is remembered, but its result does not pass to a software one', async () => {
  const folder = emptyFolder();
  const [card, software] = [gpuOf(asHardware()), gpuOf(device)];
  await autotune(folder, await card.hardware(), async () => 'gpu');
  expect((await fasterBackend(pool, folder, card)).completer).toBeInstanceOf(GpuCompleter);
  expect((await fasterBackend(pool, folder, software)).completer).toBeInstanceOf(SimdCompleter);
});

test('of two measurements at once, the first to end stands for both', async () => {
  const folder = emptyFolder();
  const later = () => autotune(folder, 'a card', async () => 'gpu').then(() => 'simd');
  expect(await autotune(folder, 'a card', later)).toBe('gpu');
});

test('the doctor says what ran', async () => {
  expect(await backendChecks(pool)).toEqual([
    { name: 'kernels', ok: true, detail: expect.stringMatching(/^simd \(\w+\) on 3 threads$/) },
    { name: 'GPU', ok: true, detail: expect.stringContaining('gpu.js (webasm)') },
  ]);
});
