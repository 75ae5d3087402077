import { decode, encode } from '@msgpack/msgpack';
import type { WebSocket } from 'ws';
import { Failure } from '../../common/failure';
import type { Channel } from '../../common/rpc/channel';

const UNSUPPORTED_DATA = 1003;

export function socketChannel(socket: WebSocket): Channel {
  socket.on('error', () => socket.terminate());
  return {
    send: (message) => socket.send(encode(message, { ignoreUndefined: true })),
    onMessage(listener) {
      socket.on('message', (bytes: Buffer) => {
        let message: unknown;
        try {
          message = decode(bytes);
        } catch {
          return socket.close(UNSUPPORTED_DATA);
        }
        listener(message);
      });
    },
    onClose: (listener) =>
      socket.once('close', () => listener(new Failure('cancelled', 'The page was closed.'))),
  };
}
