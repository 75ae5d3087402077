import { ipcRenderer } from 'electron';
import { GPU_PORT_CHANNEL } from '../../common/worker-api/gpu';

declare const window: { postMessage(message: null, origin: string, ports: unknown[]): void };

ipcRenderer.once(GPU_PORT_CHANNEL, ({ ports }) => window.postMessage(null, '/', ports));
