import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { evaluate } from '../../../worker/evaluate';
import { openMaskFile, openSource } from '../../../worker/media';
import { SOFTWARE_GPU } from '../../support/algebra/chromium-device';
import { electronPath, openDisplay, reasonToSkip } from '../../support/editor/requirements';
import { make, pattern, scratchFolder, signal } from '../../support/media';

const path = scratchFolder();

beforeAll(async () => {
  make(path('clip.mkv'), `${pattern(8, '48x32')} -c:v ffv1`);
  const specks = "geq=lum='255*lt(hypot(X-8-4*N,Y-10-N),3)'";
  make(path('mask.mkv'), `-f lavfi -i color=s=48x32:r=25,format=gray -vf ${specks} -frames:v 8 -c:v ffv1`);
  mkdirSync(path('home'));
  await build({
    entryPoints: [join(__dirname, 'gpu-host.ts')],
    outfile: path('host.cjs'),
    bundle: true,
    platform: 'node',
    external: ['electron'],
  });
});

beforeEach(({ skip }) => {
  const lack = reasonToSkip('desktop');
  skip(Boolean(lack), lack);
});

async function runInElectron(...orders: object[]) {
  const file = path('orders.json');
  writeFileSync(file, JSON.stringify(orders));
  const display = await openDisplay();
  onTestFinished(display.close);
  const flags = [...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), ...SOFTWARE_GPU];
  const env = { ...process.env, ...display.env, ORDERS: file, LACUNA_HOME: path('home') };
  await promisify(execFile)(electronPath()!, [...flags, path('host.cjs')], { env, timeout: 170_000 });
  return JSON.parse(readFileSync(file, 'utf8'));
}

const exporting = (name: string, event: string, settings: object) => ({
  event,
  call: 'export',
  order: {
    source: path('clip.mkv'),
    maskFile: path('mask.mkv'),
    settings,
    output: { path: path(name), overwrite: false },
    export: { format: 'ffv1' },
    threads: 1,
  },
});

test(
  'a restore on gpu.js in a hidden window agrees with SIMD, and outlives the window',
  { timeout: 180_000 },
  async () => {
    const longRun = { rank: 4, alpha: 3, beta: 3, iterations: 300, tolerance: 0 };
    const outcomes = await runInElectron(
      exporting('auto.mkv', 'noHardware', { backend: 'auto', grain: 0 }),
      exporting('gpu.mkv', 'noHardware', { backend: 'gpu', grain: 0 }),
      exporting('lost.mkv', 'windowLost', { backend: 'gpu', method: 'paper', solver: longRun }),
    );
    expect(
      outcomes.map(({ result: { report }, windows }) => [report.backend, report.fallback, windows]),
    ).toEqual([
      [expect.stringMatching(/^simd/), undefined, 0],
      [expect.stringMatching(/^gpu.js \((webgpu|webgl2)\)$/), undefined, 1],
      [expect.stringMatching(/^simd/), expect.stringContaining('The GPU was lost'), 1],
    ]);

    const [truth, onSimd, onGpu] = await Promise.all(
      ['clip.mkv', 'auto.mkv', 'gpu.mkv'].map((name) => openSource(path(name), signal)),
    );
    const masks = await openMaskFile(path('mask.mkv'), truth, signal);
    const psnrOf = async (result, against) => (await evaluate(result, against, masks, signal)).hole!.psnr;
    expect(Math.abs((await psnrOf(onGpu, truth)) - (await psnrOf(onSimd, truth)))).toBeLessThan(0.05);
    expect(await psnrOf(onGpu, onSimd)).toBeGreaterThan(55);
  },
);

test('an error on the way to the GPU is told by the job and the doctor, and is not remembered', async () => {
  const [job, doctor, next] = await runInElectron(
    exporting('error.mkv', 'statusFails', { backend: 'auto' }),
    { event: 'statusFails', call: 'doctor', order: {} },
    exporting('next.mkv', 'hardware', { backend: 'auto' }),
  );
  expect.soft(job.result.report.fallback).toContain('No status today.');
  expect
    .soft(doctor.result)
    .toContainEqual({ name: 'GPU', ok: false, detail: expect.stringContaining('No status today.') });
  expect.soft([next.windows, next.result.report.fallback]).toEqual([1, undefined]);
  expect(readdirSync(path('home')).filter((name) => name.startsWith('backend'))).toEqual([]);
});

test("a fatal error of a worker's V8 is given as the job's cause of failure", async () => {
  const [{ result }] = await runInElectron(exporting('fatal.mkv', 'heapExhausted', {}));
  expect(result).toEqual({ code: 'out-of-memory', message: 'The worker process ran out of memory.' });
});
