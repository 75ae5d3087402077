import { createRequire } from 'node:module';
import { Failure } from '../../../common/failure';
import type { Channel } from '../../../common/rpc/channel';
import { connect } from '../../../common/rpc/client';
import type { GpuReply, GpuRequest } from '../../../common/worker-api/gpu';
import { builtFile } from '../../build-folder';
import { GpuMode, type Device, type DeviceApi } from './device';
import type { openGpuJs } from './gpu-js-device';

/** What is used here of Electron's ports. */
interface Port {
  postMessage(message: unknown): void;
  on(event: 'message' | 'close', listener: (event: { data: unknown; ports: Port[] }) => void): void;
  off(event: 'message', listener: (event: never) => void): void;
  start(): void;
}

/** A window that is silent for this long has hung. */
const PATIENCE_MS = 120_000;

/** Set in a utility process of the desktop app. */
const { parentPort } = process as { parentPort?: Port };

export const canOpenWindow = parentPort !== undefined;

function inTime<Result>(answer: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('The GPU stopped answering.')), PATIENCE_MS);
    void answer.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function ask(parent: Port, wants: GpuRequest['wants']): Promise<GpuReply & { ports: Port[] }> {
  return inTime(
    new Promise((resolve, reject) => {
      parent.on('message', function listener({ data, ports }) {
        const reply = data as GpuReply;
        if (reply.kind !== 'gpu-reply' || reply.wants !== wants) return;
        parent.off('message', listener);
        if (reply.error === undefined) resolve({ ...reply, ports });
        else reject(new Error(reply.error));
      });
      parent.postMessage({ kind: 'gpu-request', wants } satisfies GpuRequest);
    }),
  );
}

/** Names the graphics cards and their drivers, if gpu.js can reach any from this process. */
export async function reachableHardware(): Promise<string | undefined> {
  return parentPort && (await ask(parentPort, 'hardware')).hardware;
}

/** The device at the other end of a channel. */
export async function remoteDevice(channel: Channel, modes: GpuMode[]): Promise<Device> {
  const client = connect<DeviceApi>(channel);
  return { info: await inTime(client.call('open', modes)), run: (work) => inTime(client.call('run', work)) };
}

async function windowDevice(parent: Port, modes: GpuMode[]): Promise<Device> {
  const [port] = (await ask(parent, 'window')).ports;
  port.start();
  const channel: Channel = {
    send: (message) => port.postMessage(message),
    onMessage: (listener) => port.on('message', ({ data }) => listener(data)),
    onClose: (listener) => port.on('close', () => listener(new Failure('worker-died', 'The GPU was lost.'))),
  };
  return remoteDevice(channel, modes);
}

export function localDevice(): Promise<Device> {
  const bundle = builtFile('gpu-local.cjs');
  return (createRequire(bundle)(bundle) as { openGpuJs: typeof openGpuJs }).openGpuJs(['webasm']);
}

/** WebGPU or WebGL2 in a hidden window, or webasm where there can be none. LACUNA_GPU_MODE forces a mode. */
export function openDevice(): Promise<Device> {
  const forced = GpuMode.safeParse(process.env.LACUNA_GPU_MODE).data;
  if (!parentPort || forced === 'webasm') return localDevice();
  return windowDevice(parentPort, forced ? [forced] : ['webgpu', 'webgl2']);
}
