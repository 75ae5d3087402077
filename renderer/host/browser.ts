import { decode, encode } from '@msgpack/msgpack';
import type { ChosenFile } from '../../common/api/files';
import { Failure, type FailureReport } from '../../common/failure';
import type { Channel } from '../../common/rpc/channel';

const stopped = (): Failure =>
  new Failure('worker-died', 'Lacuna has stopped. Your edits are saved; start it again to go on.');

// The page's own address holds the token, so relative addresses carry it.

export function socketChannel(): Channel {
  const socket = new WebSocket(new URL('rpc', location.href).href.replace(/^http/, 'ws'));
  socket.binaryType = 'arraybuffer';
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  return {
    send(message) {
      const bytes = encode(message, { ignoreUndefined: true });
      void opened.then(() => socket.send(bytes));
    },
    onMessage: (listener) => socket.addEventListener('message', ({ data }) => listener(decode(data))),
    onClose: (listener) => socket.addEventListener('close', () => listener(stopped())),
  };
}

/** A browser does not tell where a file lies, so the host gets a copy. */
export async function upload(file: File): Promise<ChosenFile> {
  const response = await fetch(`upload?${new URLSearchParams({ name: file.name })}`, {
    method: 'PUT',
    body: file,
  }).catch(() => {
    throw new Failure(
      'unreadable',
      `“${file.name}” could not be copied. A folder must be chosen, not dropped.`,
    );
  });
  if (!response.ok) throw Failure.from((await response.json()) as FailureReport);
  return (await response.json()) as ChosenFile;
}
