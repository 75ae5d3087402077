import { Failure } from '../common/failure';
import type { Channel } from '../common/rpc/channel';

interface ParentPort {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (event: { data: unknown }) => void): void;
}

/** A utility process is asked to stop by a signal, and a forked child by losing its parent. */
function onClose(listener: (reason: Failure) => void): void {
  for (const event of ['disconnect', 'SIGTERM', 'SIGINT', 'SIGHUP']) {
    process.on(event, () => listener(new Failure('cancelled', 'The worker was stopped.')));
  }
}

/** The way to the process that started this one, be it Electron or Node. */
export function parentLink(): Channel {
  const { parentPort } = process as { parentPort?: ParentPort };
  if (parentPort) {
    return {
      send: (message) => parentPort.postMessage(message),
      onMessage: (listener) => parentPort.on('message', ({ data }) => listener(data)),
      onClose,
    };
  }
  if (!process.send) throw new Error('The worker is started by Lacuna, not by hand.');
  return {
    // Without a callback, a message to a parent that has just gone would be an uncaught error.
    send: (message) => void process.send?.(message, undefined, undefined, () => {}),
    onMessage: (listener) => void process.on('message', listener),
    onClose,
  };
}
