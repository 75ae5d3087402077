import { reportOf } from '../../common/failure';
import type { Check } from '../../common/reports';
import type { Backend } from '../../common/settings';
import type { Device } from '../kernels/gpu/device';
import { canOpenWindow, openDevice, reachableHardware } from '../kernels/gpu/open-device';
import type { ThreadPool } from '../threads/pool';
import { autotune, timeOf } from './autotuning';
import { GpuCompleter } from './gpu-completer';
import type { Completer } from './problem';
import { SIMD_BACKEND, SimdCompleter } from './simd-completer';

interface Gpu {
  hardware(): Promise<string | undefined>;
  open(): Promise<Device>;
}

interface Choice {
  completer: Completer;
  /** What was chosen, and why. */
  reason: string;
}

/** The device of this process, once there is one, and until it fails. */
let shared: Device | undefined;
let opening: Promise<unknown> = Promise.resolve();
/** What kept "auto" from the GPU. The next process tries again, but not each preview of this one. */
let autoFailure: unknown;

export function sharedDevice(): Promise<Device> {
  const device = opening.then(async () => (shared ??= await openDevice()));
  opening = device.catch(() => undefined);
  return device;
}

/** After a failure, so that the next work opens another. */
export function forgetDevice(): void {
  shared = undefined;
}

const onDevice = (pool: ThreadPool, device: Device): Completer =>
  new GpuCompleter(pool, device, forgetDevice);

/** SIMD, unless a hardware GPU has been faster on this machine. What was measured is kept in `folder`. */
export async function fasterBackend(pool: ThreadPool, folder: string, gpu: Gpu): Promise<Choice> {
  const simd = new SimdCompleter(pool);
  const hardware = await gpu.hardware();
  const onCard = async (): Promise<Completer | undefined> => {
    const device = await gpu.open();
    return device.info.software ? undefined : onDevice(pool, device);
  };
  const faster =
    hardware &&
    (await autotune(folder, hardware, async () => {
      const card = await onCard();
      return card && ((await timeOf(pool.heap, card)) < (await timeOf(pool.heap, simd)) ? 'gpu' : 'simd');
    }));
  if (faster === 'simd') return { completer: simd, reason: 'SIMD, which was faster' };
  const card = faster && (await onCard());
  if (card) return { completer: card, reason: 'the GPU, which was faster' };
  return { completer: simd, reason: 'SIMD, since there is no graphics hardware to use' };
}

async function autoBackend(pool: ThreadPool): Promise<Choice> {
  const folder = process.env.LACUNA_HOME;
  if (!canOpenWindow || !folder) {
    return { completer: new SimdCompleter(pool), reason: 'SIMD, since only the desktop app reaches a GPU' };
  }
  if (autoFailure) throw autoFailure;
  try {
    return await fasterBackend(pool, folder, { hardware: reachableHardware, open: sharedDevice });
  } catch (error) {
    throw (autoFailure = error);
  }
}

async function choose(pool: ThreadPool, backend: Backend): Promise<Completer> {
  const simd = new SimdCompleter(pool);
  if (backend === 'simd') return simd;
  try {
    return backend === 'gpu' ? onDevice(pool, await sharedDevice()) : (await autoBackend(pool)).completer;
  } catch (error) {
    const fallback = `gpu.js could not start: ${reportOf(error).message}`;
    return {
      complete: async (problems, signal) => ({ ...(await simd.complete(problems, signal)), fallback }),
    };
  }
}

/** Nothing is loaded, opened or timed until there is a problem to complete. */
export async function openCompleter(pool: ThreadPool, backend: Backend): Promise<Completer> {
  let chosen: Promise<Completer> | undefined;
  return {
    complete: async (problems, signal) =>
      (await (chosen ??= choose(pool, backend))).complete(problems, signal),
  };
}

async function checkOf(name: string, describe: () => Promise<string>): Promise<Check> {
  try {
    return { name, ok: true, detail: await describe() };
  } catch (error) {
    return { name, ok: false, detail: reportOf(error).message };
  }
}

/** Completes a small problem on each back end, and chooses between them as a job does. */
export async function backendChecks(pool: ThreadPool): Promise<Check[]> {
  const kernels = await checkOf('kernels', async () => {
    await timeOf(pool.heap, new SimdCompleter(pool), 1);
    return `${SIMD_BACKEND} on ${pool.size} ${pool.size === 1 ? 'thread' : 'threads'}`;
  });
  const gpu = await checkOf('GPU', async () => {
    const { reason } = await autoBackend(pool);
    const device = await sharedDevice();
    await timeOf(pool.heap, onDevice(pool, device), 1);
    return `gpu.js (${device.info.mode}) on ${device.info.name}; "auto" takes ${reason}`;
  });
  return [kernels, gpu];
}
