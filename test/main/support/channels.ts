import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { Failure } from '../../../common/failure';
import type { Channel } from '../../../common/rpc/channel';

const channelOn = (port: MessagePort): Channel => ({
  send: (message) => port.postMessage(message),
  onMessage: (listener) => port.on('message', listener),
  onClose: (listener) => port.on('close', () => listener(new Failure('worker-died', 'Closed.'))),
});

/** Both ends of a real message port, so that messages are cloned and arrive later, as in the product. */
export function channelPair() {
  const { port1, port2 } = new MessageChannel();
  return { near: channelOn(port1), far: channelOn(port2), close: () => port1.close() };
}
