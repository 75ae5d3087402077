import { expect } from 'vitest';
import { replay, type Command } from '../../../worker/kernels/commands';
import type { Device } from '../../../worker/kernels/gpu/device';
import { GpuKernels } from '../../../worker/kernels/gpu/gpu-kernels';
import { Mirror } from '../../../worker/kernels/gpu/mirror';
import { localDevice } from '../../../worker/kernels/gpu/open-device';
import { relativeChange } from '../../../worker/kernels/kernels';
import { kernelModule, simdVariant, type SimdVariant } from '../../../worker/kernels/simd/modules';
import { SimdKernels } from '../../../worker/kernels/simd/simd-kernels';
import { spread } from '../../../worker/kernels/simd/spread';
import type { Tensor } from '../../../worker/kernels/tensor';
import { ThreadPool } from '../../../worker/threads/pool';
import { chromiumDevice } from '../../support/algebra/chromium-device';
import { reasonToSkip } from '../../support/editor/requirements';

export const pool = new ThreadPool(2);
const { heap } = pool;

/** Runs commands, leaves `out` up to date in the heap, and gives the relative change of X. */
type Run = (out: Tensor, commands: Command[]) => Promise<number>;
export type Backend = { run: Run; device?: Device; close?(): Promise<void> };

function simd(variant: SimdVariant): Backend {
  const algebra = kernelModule('algebra', variant)(heap);
  const run: Run = async (out, commands) =>
    heap.scope(() => {
      const kernels = new SimdKernels(heap, out, algebra);
      for (const command of commands) replay(kernels, command);
      return relativeChange(kernels.change[0], kernels.change[1]);
    });
  return { run };
}

function gpu(mode: string, { device, close }: { device: Device; close?(): Promise<void> }): Backend {
  expect(device.info).toMatchObject({ mode, software: true });
  const run: Run = async (out, commands) => {
    const mirror = new Mirror(heap, device);
    const kernels = new GpuKernels(pool, mirror);
    await kernels.run([commands]);
    await mirror.download([out]);
    await mirror.release();
    return kernels.changes[0];
  };
  return { run, device, close };
}

export const BACKENDS = [
  { name: 'plain SIMD', runs: 30, open: () => simd('plain') },
  {
    name: 'relaxed SIMD',
    runs: 30,
    open: () => simd('relaxed'),
    skip: simdVariant !== 'relaxed' && 'It needs Node 22.',
  },
  {
    name: 'SIMD on threads',
    runs: 15,
    open: (): Backend => ({ run: (out, commands) => spread(pool, out, commands) }),
  },
  { name: 'gpu.js webasm', runs: 6, open: async () => gpu('webasm', { device: await localDevice() }) },
  ...(['webgl2', 'webgpu'] as const).map((mode) => ({
    name: `gpu.js ${mode}`,
    runs: 6,
    open: async () => gpu(mode, await chromiumDevice(mode)),
    skip: reasonToSkip('browser'),
  })),
];
