import { expect, test } from 'vitest';
import { Failure } from '../../../common/failure';
import { untilCancelled } from '../../../common/rpc/server';
import { Batch } from '../../../main/jobs/batch';
import { Queue, type QueueOptions, type QueueState } from '../../../main/jobs/queue';
import { TimeLeft } from '../../../main/jobs/time-left';

/** A clip named "bad" fails, and one named "long" runs until it is stopped, the first time. */
function setUp(options: Partial<QueueOptions> = {}) {
  const ran: string[] = [];
  const queue = new Queue({
    async run({ clipId }, { signal, onUpdate }) {
      const again = ran.includes(clipId);
      ran.push(clipId);
      onUpdate({ stage: 'restoring', done: 1, total: 2 });
      if (clipId === 'bad' && !again) throw new Failure('unreadable', 'Not a video.');
      if (clipId === 'long' && !again) await untilCancelled(signal);
      signal.throwIfAborted();
      return { frames: 2, repairedFrames: 0, reusedFrames: 0 };
    },
    ...options,
  });
  const add = (...clips: string[]) =>
    clips.map((clipId) => queue.add({ clipId, kind: 'restore', range: null, output: null }));
  const statuses = () => queue.state.jobs.map(({ clipId, status }) => `${clipId} ${status}`);
  const started = () => expect.poll(() => ran).toContain('long');
  return { queue, ran, add, statuses, started };
}

test('one bad clip does not stop the rest, and can be retried', async () => {
  const { queue, add, statuses } = setUp();
  const [, bad] = add('a', 'bad', 'b');
  await queue.idle();
  expect(statuses()).toEqual(['a done', 'bad failed', 'b done']);
  expect(queue.state.jobs[1].failure?.message).toBe('Not a video.');
  queue.retry(bad);
  await queue.idle();
  expect(queue.state.jobs[1]).toMatchObject({ status: 'done', failure: null });
});

test('waiting jobs can be reordered, cancelled and removed while one runs', async () => {
  const { queue, ran, add, statuses, started } = setUp();
  const [long, , b, c, d] = add('long', 'a', 'b', 'c', 'd');
  await started();
  queue.move(d, 0);
  await queue.cancel(b);
  await queue.remove(c);
  expect(statuses()).toEqual(['d waiting', 'long running', 'a waiting', 'b cancelled']);
  await queue.cancel(long);
  await queue.idle();
  expect(ran).toEqual(['long', 'd', 'a']);
  expect(statuses()).toContain('long cancelled');
});

test('pausing stops the running job, which goes first when the queue goes on', async () => {
  const { queue, ran, add, statuses, started } = setUp();
  add('long', 'a');
  await started();
  await queue.pause(true);
  expect(statuses()).toEqual(['long waiting', 'a waiting']);
  await queue.pause(false);
  await queue.idle();
  expect(ran).toEqual(['long', 'long', 'a']);
});

test('a job retried while it is still being cancelled runs again', async () => {
  const { queue, add, statuses, started } = setUp();
  const [long] = add('long');
  await started();
  void queue.cancel(long);
  queue.retry(long);
  await queue.idle();
  expect(statuses()).toEqual(['long done']);
});

test('a saved queue goes on with the job that was running', async () => {
  let saved: QueueState | undefined;
  const first = setUp({ save: (state) => (saved = state) });
  first.add('a', 'long');
  await first.started();
  first.add('b');
  const second = setUp({ saved });
  second.ran.push('long');
  await second.queue.idle();
  expect(second.ran.slice(1)).toEqual(['long', 'b']);
  await first.queue.close();
  expect(first.statuses()).toEqual(['a done', 'long waiting', 'b waiting']);
});

test('a job that cannot be saved is not added', () => {
  const { add, statuses } = setUp({
    save() {
      throw new Failure('disk-full', 'No room.');
    },
  });
  expect(() => add('a')).toThrow('No room.');
  expect(statuses()).toEqual([]);
});

test('a batch counts only the jobs since the queue was idle, and tells its outcome once', async () => {
  const batch = new Batch();
  const seen: ReturnType<Batch['update']>[] = [];
  const { queue, add } = setUp({ onChange: ({ jobs }) => seen.push(batch.update(jobs)) });
  add('a');
  await queue.idle();
  seen.length = 0;
  add('b', 'bad');
  await queue.idle();
  expect([...new Set(seen.map(({ fraction }) => fraction))]).toEqual([0, 0.25, 0.5, 0.75, null]);
  expect(seen.flatMap(({ outcome }) => outcome ?? [])).toEqual(['1 done, 1 failed.']);
  expect(batch.update(queue.state.jobs).outcome).toBeNull();
});

test('time left forgets the frames that came quickly from the cache', () => {
  const timeLeft = new TimeLeft();
  const at = (seconds: number, done: number) =>
    timeLeft.update({ stage: 'restoring', done, total: 1100 }, seconds * 1000);
  expect(at(0, 0)).toBeNull();
  const estimates = Array.from({ length: 41 }, (_, second) => at(1 + second, 1000 + second));
  expect(estimates.slice(0, 2)).toEqual([null, 99]);
  expect(estimates.at(-1)).toBeCloseTo(60);
});
