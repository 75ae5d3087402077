import { Failure } from '../failure';
import type { Channel, Reply } from './channel';
import type { CallOptions, Client, Contract } from './contract';

interface OpenCall {
  resolve(value: unknown): void;
  reject(failure: Failure): void;
  onUpdate?(update: unknown): void;
}

/** A cancelled call settles only once the other side has stopped, so that its files and processes are gone by then. */
export function connect<C extends Contract>(channel: Channel): Client<C> {
  const open = new Map<number, OpenCall>();
  let nextId = 0;
  let closed: Failure | undefined;

  channel.onMessage((message) => {
    const reply = message as Reply;
    const call = open.get(reply.id);
    if (reply.kind === 'update') call?.onUpdate?.(reply.value);
    else if (reply.kind === 'result') call?.resolve(reply.value);
    else if (reply.kind === 'failure') call?.reject(Failure.from(reply.failure));
  });
  channel.onClose((reason) => {
    closed = reason;
    for (const call of open.values()) call.reject(reason);
  });

  async function call(
    name: string,
    input: unknown,
    { signal, onUpdate }: CallOptions<unknown> = {},
  ): Promise<unknown> {
    if (closed) throw closed;
    if (signal?.aborted) throw new Failure('cancelled', 'Cancelled.');
    const id = nextId++;
    const cancel = (): void => channel.send({ kind: 'cancel', id });
    signal?.addEventListener('abort', cancel);
    try {
      return await new Promise((resolve, reject) => {
        open.set(id, { resolve, reject, onUpdate: (update) => signal?.aborted || onUpdate?.(update) });
        channel.send({ kind: 'call', id, name, input });
      });
    } finally {
      open.delete(id);
      signal?.removeEventListener('abort', cancel);
    }
  }
  return { call };
}
