import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { Failure } from '../../common/failure';
import { connect } from '../../common/rpc/client';
import { takes, type Handlers } from '../../common/rpc/contract';
import { serve, untilCancelled } from '../../common/rpc/server';
import { channelPair } from '../main/support/channels';

const contract = {
  count: takes(z.object({ to: z.int().default(3) })).gives<Uint8Array, number>(),
  fail: takes(z.object({ known: z.boolean() })).gives(),
  wait: takes(z.object({})).gives<undefined, string>(),
};

function setUp() {
  const events: string[] = [];
  const handlers: Handlers<typeof contract> = {
    count({ to }, { update }) {
      for (let i = 1; i <= to; i++) update(i);
      return Uint8Array.of(to);
    },
    fail({ known }) {
      throw known ? new Failure('disk-full', 'No room.') : new TypeError('A slip');
    },
    async wait(_, { signal, update }) {
      update('started');
      await untilCancelled(signal);
      update('too late');
      await new Promise((resolve) => setTimeout(resolve, 20));
      events.push('tidied up');
      throw new Error('Whatever the abort broke');
    },
  };
  const { near, far, close } = channelPair();
  onTestFinished(close);
  serve(contract, handlers, far, (name, { code }) => events.push(`${name}: ${code}`));
  return { client: connect<typeof contract>(near), near, close, events };
}

test('a call gets its defaults, and gives its updates in order before its result', async () => {
  const updates: number[] = [];
  const result = await setUp().client.call('count', {}, { onUpdate: (update) => updates.push(update) });
  expect([updates, result]).toEqual([[1, 2, 3], Uint8Array.of(3)]);
});

test('failures keep their code and message, and the server hears of them', async () => {
  const { client, events } = setUp();
  await expect(client.call('fail', { known: true })).rejects.toMatchObject({
    code: 'disk-full',
    message: 'No room.',
  });
  await expect(client.call('fail', { known: false })).rejects.toMatchObject({ code: 'internal' });
  expect(events).toEqual(['fail: disk-full', 'fail: internal']);
});

test.each([
  ['count', { to: 'many' }],
  ['count', null],
  ['missing', {}],
  ['constructor', {}],
])('%s with %j is refused', async (name, input) => {
  await expect(setUp().client.call(name as never, input as never)).rejects.toMatchObject({
    code: 'bad-input',
  });
});

test('messages that are not requests are ignored', async () => {
  const { client, near } = setUp();
  for (const junk of [null, 7, { kind: 'call' }, { kind: 'cancel', id: 99 }]) near.send(junk as never);
  expect(await client.call('count', { to: 1 })).toEqual(Uint8Array.of(1));
});

test('a cancelled call settles only after the handler has tidied up, and hears no more', async () => {
  const { client, events } = setUp();
  const controller = new AbortController();
  const onUpdate = vi.fn(() => controller.abort());
  await expect(client.call('wait', {}, { signal: controller.signal, onUpdate })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(events).toEqual(['tidied up']);
  expect(onUpdate.mock.calls).toEqual([['started']]);
});

test('closing the channel fails open and later calls, and cancels the handlers', async () => {
  const { client, close, events } = setUp();
  await expect(client.call('wait', {}, { onUpdate: close })).rejects.toMatchObject({ code: 'worker-died' });
  await expect(client.call('count', {})).rejects.toMatchObject({ code: 'worker-died' });
  await expect.poll(() => events).toEqual(['tidied up']);
});
