import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { evaluate } from '../../../worker/evaluate';
import { openMaskFile, openSource } from '../../../worker/media';
import { SOFTWARE_GPU } from '../../support/algebra/chromium-device';
import { electronPath, openDisplay, reasonToSkip } from '../../support/editor/requirements';
import { make, pattern, scratchFolder, signal } from '../../support/media';

const path = scratchFolder();

async function runInElectron(orders: object[]) {
  const [host, file] = [path('host.cjs'), path('orders.json')];
  await build({
    entryPoints: [join(__dirname, 'gpu-host.ts')],
    outfile: host,
    bundle: true,
    platform: 'node',
    external: ['electron'],
  });
  writeFileSync(file, JSON.stringify(orders));
  mkdirSync(path('home'));
  const display = await openDisplay();
  onTestFinished(display.close);
  const flags = [...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), ...SOFTWARE_GPU];
  const env = { ...process.env, ...display.env, ORDERS: file, LACUNA_HOME: path('home') };
  await promisify(execFile)(electronPath()!, [...flags, host], { env, timeout: 170_000 });
  return JSON.parse(readFileSync(file, 'utf8'));
}

test(
  'a restore on gpu.js in a hidden window agrees with SIMD, and outlives the window',
  { timeout: 180_000 },
  async ({ skip }) => {
    const lack = reasonToSkip('desktop');
    skip(Boolean(lack), lack);
    const source = make(path('clip.mkv'), `${pattern(8, '48x32')} -c:v ffv1`);
    const specks = "geq=lum='255*lt(hypot(X-8-4*N,Y-10-N),3)'";
    const maskFile = make(
      path('mask.mkv'),
      `-f lavfi -i color=s=48x32:r=25,format=gray -vf ${specks} -frames:v 8 -c:v ffv1`,
    );
    const longRun = { rank: 4, alpha: 3, beta: 3, iterations: 300, tolerance: 0 };
    const runs = {
      auto: { settings: { backend: 'auto', grain: 0 } },
      gpu: { settings: { backend: 'gpu', grain: 0 } },
      lost: { settings: { backend: 'gpu', method: 'paper', solver: longRun }, loseWindow: true },
    };
    const reports = await runInElectron(
      Object.entries(runs).map(([name, { settings, ...rest }]) => {
        const output = { path: path(`${name}.mkv`), overwrite: false };
        return {
          ...rest,
          order: { source, maskFile, settings, output, export: { format: 'ffv1' }, threads: 1 },
        };
      }),
    );
    expect(reports.map(({ backend, fallback }) => [backend, fallback])).toEqual([
      [expect.stringMatching(/^simd/), undefined],
      [expect.stringMatching(/^gpu.js \((webgpu|webgl2)\)$/), undefined],
      [expect.stringMatching(/^simd/), expect.stringContaining('The GPU was lost')],
    ]);

    const [truth, onSimd, onGpu] = await Promise.all(
      [source, path('auto.mkv'), path('gpu.mkv')].map((file) => openSource(file, signal)),
    );
    const masks = await openMaskFile(maskFile, truth, signal);
    const psnrOf = async (result, against) => (await evaluate(result, against, masks, signal)).hole!.psnr;
    expect(Math.abs((await psnrOf(onGpu, truth)) - (await psnrOf(onSimd, truth)))).toBeLessThan(0.05);
    expect(await psnrOf(onGpu, onSimd)).toBeGreaterThan(55);
  },
);
