import { Failure } from '../failure';
import type { Channel } from './channel';

/** A message port as Electron's main and utility processes see it. */
export interface ElectronPort {
  start(): void;
  postMessage(message: unknown): void;
  on(event: 'message', listener: (event: { data: unknown }) => void): unknown;
  once(event: 'close', listener: () => void): unknown;
}

/** A channel to a page. */
export function portChannel(port: ElectronPort): Channel {
  port.start();
  return {
    send: (message) => port.postMessage(message),
    onMessage: (listener) => port.on('message', ({ data }) => listener(data)),
    onClose: (listener) =>
      port.once('close', () => listener(new Failure('cancelled', 'The page was closed.'))),
  };
}
