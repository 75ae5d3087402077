import fc from 'fast-check';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { openSource } from '../../../worker/media';
import { FrameCache } from '../../../worker/viewer/frame-cache';
import { digest, digestsOf, make, pattern, scratchFolder, signal } from '../../support/media';
import { useFallback } from '../media/builds';

const at = scratchFolder();
const COUNT = 400;
let source, truth, cache, decoders;

useFallback();
beforeAll(async () => {
  source = await openSource(make(at('clip.mp4'), `${pattern(COUNT, '32x32')} -c:v libx264 -g 50`), signal);
  truth = await digestsOf(source);
});
afterEach(() => cache.release());

/** A cache over the real clip, which counts the decoders that it starts. */
function open(capacity?) {
  decoders = { started: 0, open: 0, decoded: new Set() };
  const seen = decoders;
  async function* read(range, readSignal) {
    seen.started++;
    seen.open++;
    try {
      let index = range.from;
      for await (const frame of source.read(range, readSignal)) {
        seen.decoded.add(index++);
        yield frame;
      }
    } finally {
      seen.open--;
    }
  }
  cache = new FrameCache({ ...source, read }, capacity);
}

const expectShown = async (index) => expect(digest(await cache.show(index, signal))).toBe(truth[index]);
const until = (check) => vi.waitFor(check, { timeout: 30_000 });

describe('stepping', () => {
  test('forwards needs one decoder for the whole clip', async () => {
    open(32);
    for (let index = 1; index < COUNT; index++) await expectShown(index);
    expect(decoders.started).toBe(1);
  });

  test('backwards finds the frames decoded before they are asked for', async () => {
    open();
    await expectShown(300);
    await until(() => expect(decoders.decoded).toContain(260));
    for (let index = 299; index >= 200; index--) await expectShown(index);
    expect(decoders.started).toBeLessThanOrEqual(6);
  });
});

test('seeks that were given up leave no decoder running', async () => {
  open();
  for (const index of [10, 120, 230]) {
    const scrub = new AbortController();
    const shown = cache.show(index, scrub.signal);
    scrub.abort();
    await expect(shown).rejects.toThrow();
  }
  await expectShown(399);
  expect([10, 120, 230].filter((index) => decoders.decoded.has(index))).toEqual([]);
  cache.release();
  await until(() => expect(decoders.open).toBe(0));
});

test('readers at once each get their own frames, and keep them while a tiny cache turns over', async () => {
  open(4);
  const starts = fc.array(fc.nat(COUNT - 12), { minLength: 2, maxLength: 4 });
  const read = async (from) => {
    let index = from;
    for await (const frame of cache.read({ from, to: from + 12 }, signal)) {
      await new Promise((resolve) => setTimeout(resolve, from % 5));
      expect(digest(frame)).toBe(truth[index++]);
    }
  };
  await fc.assert(
    fc.asyncProperty(starts, async (all) => void (await Promise.all(all.map(read)))),
    { numRuns: 4 },
  );
});
