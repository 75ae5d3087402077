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

function requestWindow(parent: Port, hardwareOnly: boolean): Promise<Port | undefined> {
  return new Promise((resolve) => {
    parent.on('message', function listener({ data, ports }) {
      if ((data as GpuReply).kind !== 'gpu-reply') return;
      parent.off('message', listener);
      resolve(ports.at(0));
    });
    parent.postMessage({ kind: 'gpu-request', hardwareOnly } satisfies GpuRequest);
  });
}

/** The device at the other end of a channel. */
export async function remoteDevice(channel: Channel, modes: GpuMode[]): Promise<Device> {
  const client = connect<DeviceApi>(channel);
  return { info: await inTime(client.call('open', modes)), run: (work) => inTime(client.call('run', work)) };
}

async function windowDevice(parent: Port, modes: GpuMode[], hardwareOnly: boolean): Promise<Device> {
  const port = await inTime(requestWindow(parent, hardwareOnly));
  if (!port) throw new Error('This system has no graphics hardware to offer.');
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
export function openDevice(hardwareOnly: boolean): Promise<Device> {
  const forced = GpuMode.safeParse(process.env.LACUNA_GPU_MODE).data;
  if (!parentPort || forced === 'webasm') return localDevice();
  return windowDevice(parentPort, forced ? [forced] : ['webgpu', 'webgl2'], hardwareOnly);
}
