import { release } from 'node:os';
import { z } from 'zod';

/** Electron passes Chromium's answers on as they are, and they change between releases. So they are checked like input. */
export interface Chromium {
  getGPUInfo(detail: 'basic'): Promise<unknown>;
  getGPUFeatureStatus(): unknown;
}

const Status = z.string().optional();
const Features = z.object({ webgpu: Status, webgl: Status, webgl2: Status });
const Card = z.object({ vendorId: z.unknown(), deviceId: z.unknown(), driverVersion: z.unknown() }).partial();
const Info = z.object({ gpuDevice: z.array(Card) });

/** Names the graphics cards and their drivers, or gives nothing if Chromium draws in software. */
export async function graphicsHardware(chromium: Chromium): Promise<string | undefined> {
  // This fails if there is no GPU at all. It comes first, since the status is only known after it.
  const info = await chromium.getGPUInfo('basic').catch((error: unknown) => error);
  const statuses = Object.values(Features.parse(chromium.getGPUFeatureStatus()));
  if (statuses.length === 0) throw new Error('Chromium gives no status for WebGPU or WebGL.');
  if (!statuses.some((status) => status?.startsWith('enabled'))) return undefined;
  if (info instanceof Error) throw info;
  const cards = Info.parse(info).gpuDevice.map((card) => JSON.stringify(card));
  // On macOS, and in part on Linux, the driver comes with the system.
  return [release(), ...cards.sort()].join(' ');
}
