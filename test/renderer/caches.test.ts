import { expect, test } from 'vitest';
import { FrameCache } from '../../renderer/viewer/frame-cache';
import { RepairCache } from '../../renderer/viewer/repair-cache';

const picture = { width: 1, height: 1, rgba: new Uint8Array(4) };
const turn = () => new Promise((resolve) => setImmediate(resolve));

/** A loader whose calls the test answers one by one. */
function scripted() {
  const calls = [];
  const load = (...args) => new Promise((resolve, reject) => calls.push({ args, resolve, reject }));
  return { calls, load };
}

test('one seek is in flight, it is left to land, and then the latest wins', async () => {
  const { calls, load } = scripted();
  const shown = [];
  const cache = new FrameCache(load, (sought) => shown.push(sought?.frame));
  for (const frame of [10, 20, 30]) cache.want([frame, frame + 1], 1);
  for (const i of [0, 1, 2]) {
    expect(calls).toHaveLength(i + 1);
    calls[i].resolve(picture);
    await turn();
  }
  expect(calls.map(({ args }) => args[0])).toEqual([10, 30, 31]);
  expect(shown).toEqual([10, 30, undefined]);
});

test('a prefetch gives way to a seek, and a shrunken frame to a sharper one', async () => {
  const { calls, load } = scripted();
  const cache = new FrameCache(load, () => {});
  cache.want([0, 1], 2);
  calls[0].resolve(picture);
  await turn();
  cache.want([0], 1);
  expect(calls[1].args[2].aborted).toBe(true);
  calls[1].reject(new Error('Cancelled.'));
  await turn();
  expect(calls[2].args.slice(0, 2)).toEqual([0, 1]);
  expect(cache.failures.size).toBe(0);
});

test('frames that are no longer wanted make room for new ones', async () => {
  const large = { ...picture, rgba: { length: 150e6 } };
  const cache = new FrameCache(
    async () => large,
    () => {},
  );
  for (const frames of [
    [0, 1],
    [0, 2],
  ]) {
    cache.want(frames, 1);
    await turn();
  }
  expect([0, 1, 2].filter((frame) => cache.get(frame))).toEqual([0, 2]);
});

test('an edit keeps the old repair on screen, and asks again only for what it touched', () => {
  const { calls, load } = scripted();
  const cache = new RepairCache(load, () => {});
  cache.want([4, 5, 6, 9]);
  for (const frame of [4, 5]) calls[0].args[1].onUpdate({ frame, pieces: [] });
  cache.invalidate((frame) => frame === 5);
  cache.want([4, 5]);
  expect(calls.map(({ args }) => args[0])).toEqual([
    { from: 4, to: 7 },
    { from: 5, to: 6 },
  ]);
  expect(calls[0].args[1].signal.aborted).toBe(true);
  expect(cache.get(5)).toEqual({ repair: { frame: 5, pieces: [] }, stale: true });
});

test('a failure is laid on the frame that failed, and the frames after it get another try', async () => {
  const { calls, load } = scripted();
  const cache = new RepairCache(load, () => cache.want([4, 5, 6]));
  cache.want([4, 5, 6]);
  calls[0].args[1].onUpdate({ frame: 4, pieces: [] });
  calls[0].reject(new Error('No good pixel is left.'));
  await turn();
  expect(cache.get(5).failure).toBe('No good pixel is left.');
  expect(calls[1].args[0]).toEqual({ from: 6, to: 7 });
});

test('a frame that failed is asked for again when the playhead comes back to it', async () => {
  const { calls, load } = scripted();
  const cache = new FrameCache(load, () => {});
  cache.want([4], 1);
  calls[0].reject(new Error('The drive is asleep.'));
  await turn();
  cache.want([4], 1);
  expect([calls.length, cache.failures.get(4)]).toEqual([1, 'The drive is asleep.']);
  cache.want([5], 1);
  calls[1].resolve(picture);
  await turn();
  cache.want([4], 1);
  calls[2].resolve(picture);
  await turn();
  expect([cache.get(4)?.frame, cache.failures.size]).toEqual([4, 0]);
});
