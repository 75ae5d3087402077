import { z } from 'zod';
import { Failure, reportOf, type FailureReport } from '../failure';
import type { Channel, Reply, Request } from './channel';
import type { Contract, Handlers } from './contract';

const RequestSchema: z.ZodType<Request> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('call'), id: z.int(), name: z.string(), input: z.unknown() }),
  z.object({ kind: z.literal('cancel'), id: z.int() }),
]);

/** Answers calls on `channel`, checking each input against the contract. Closing the channel cancels them all. */
export function serve<C extends Contract>(
  contract: C,
  handlers: Handlers<C>,
  channel: Channel,
  onFailure?: (name: string, failure: FailureReport) => void,
): void {
  const running = new Map<number, AbortController>();
  let closed = false;
  const send = (reply: Reply): void => {
    if (!closed) channel.send(reply);
  };

  function parse(name: string, input: unknown): never {
    if (!Object.hasOwn(contract, name)) throw new Failure('bad-input', `There is no call named "${name}".`);
    const parsed = contract[name].input.safeParse(input);
    if (!parsed.success) throw new Failure('bad-input', `${name}: ${z.prettifyError(parsed.error)}`);
    return parsed.data as never;
  }

  async function answer(id: number, name: string, input: unknown): Promise<void> {
    const controller = new AbortController();
    running.set(id, controller);
    try {
      const checked = parse(name, input);
      const update = (value: unknown): void => send({ kind: 'update', id, value });
      send({
        kind: 'result',
        id,
        value: await handlers[name](checked, { signal: controller.signal, update }),
      });
    } catch (error) {
      const failure = reportOf(controller.signal.aborted ? controller.signal.reason : error);
      if (failure.code !== 'cancelled') onFailure?.(name, failure);
      send({ kind: 'failure', id, failure });
    } finally {
      running.delete(id);
    }
  }

  const cancel = (controller?: AbortController): void =>
    controller?.abort(new Failure('cancelled', 'Cancelled.'));
  channel.onMessage((message) => {
    const request = RequestSchema.safeParse(message).data;
    if (request?.kind === 'call') void answer(request.id, request.name, request.input);
    else if (request?.kind === 'cancel') cancel(running.get(request.id));
  });
  channel.onClose(() => {
    closed = true;
    running.forEach(cancel);
  });
}

/** The body of a subscription: settles when the caller cancels it. */
export function untilCancelled(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) =>
    signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve()),
  );
}
