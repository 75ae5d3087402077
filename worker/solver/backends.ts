import { reportOf } from '../../common/failure';
import type { Check } from '../../common/reports';
import type { Backend } from '../../common/settings';
import type { Device } from '../kernels/gpu/device';
import { canOpenWindow, openDevice } from '../kernels/gpu/open-device';
import type { ThreadPool } from '../threads/pool';
import { timeOf, winnerOf } from './contest';
import { GpuCompleter } from './gpu-completer';
import type { Completer } from './problem';
import { SIMD_BACKEND, SimdCompleter } from './simd-completer';

/** The device of this process, once there is one, and until it fails. */
let shared: Device | undefined;
let opening: Promise<unknown> = Promise.resolve();

function sharedDevice(hardwareOnly: boolean): Promise<Device> {
  const device = opening.then(async () => (shared ??= await openDevice(hardwareOnly)));
  opening = device.catch(() => undefined);
  return device;
}

const onDevice = (pool: ThreadPool, device: Device): Completer =>
  new GpuCompleter(pool, device, () => (shared = undefined));

async function openGpu(pool: ThreadPool): Promise<Completer> {
  try {
    return onDevice(pool, await sharedDevice(false));
  } catch (error) {
    const fallback = `gpu.js could not start: ${reportOf(error).message}`;
    const simd = new SimdCompleter(pool);
    return {
      complete: async (problems, signal) => ({ ...(await simd.complete(problems, signal)), fallback }),
    };
  }
}

/** SIMD, unless a hardware GPU has beaten it on this machine. The result is kept in `folder`. */
export async function fastestCompleter(
  pool: ThreadPool,
  folder: string,
  findDevice: () => Promise<Device>,
): Promise<Completer> {
  const simd = new SimdCompleter(pool);
  let found: Promise<Completer | undefined> | undefined;
  const hardware = (): Promise<Completer | undefined> =>
    (found ??= findDevice().then(
      (device) => (device.info.software ? undefined : onDevice(pool, device)),
      () => undefined,
    ));
  const winner = await winnerOf(folder, async () => {
    const gpu = await hardware();
    return gpu && (await timeOf(pool.heap, gpu)) < (await timeOf(pool.heap, simd)) ? 'gpu' : 'simd';
  });
  return (winner === 'gpu' && (await hardware())) || simd;
}

function choose(pool: ThreadPool, backend: Backend): Completer | Promise<Completer> {
  if (backend === 'gpu') return openGpu(pool);
  // Without a window, gpu.js has only the processor to run on, and there is nothing to time.
  const folder = backend === 'auto' && canOpenWindow && process.env.LACUNA_HOME;
  return folder ? fastestCompleter(pool, folder, () => sharedDevice(true)) : new SimdCompleter(pool);
}

/** Nothing is loaded, opened or timed until there is a problem to complete. */
export async function openCompleter(pool: ThreadPool, backend: Backend): Promise<Completer> {
  let chosen: Completer | Promise<Completer> | undefined;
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

/** Completes a small problem on each back end, and says what it ran on. */
export async function backendChecks(pool: ThreadPool): Promise<Check[]> {
  const kernels = await checkOf('kernels', async () => {
    await timeOf(pool.heap, new SimdCompleter(pool), 1);
    return `${SIMD_BACKEND} on ${pool.size} ${pool.size === 1 ? 'thread' : 'threads'}`;
  });
  const gpu = await checkOf('GPU', async () => {
    const device = await sharedDevice(false);
    const { mode, name, software } = device.info;
    if ((await timeOf(pool.heap, onDevice(pool, device), 1)) === Infinity)
      throw new Error(`gpu.js (${mode}) fails on ${name}.`);
    const why = canOpenWindow ? 'that is software' : 'only the desktop app reaches a GPU';
    return `gpu.js (${mode}) on ${name}${software ? `; ${why}, so "auto" takes SIMD` : ''}`;
  });
  return [kernels, gpu];
}
