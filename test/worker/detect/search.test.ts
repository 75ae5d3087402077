import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Mask } from '../../../common/masks/mask';
import { rasterise, rasteriseMask } from '../../../common/masks/rasterise';
import { difference, intersection } from '../../../common/masks/runs';
import { DetectSettings } from '../../../common/settings';
import { findMasks, LiveSearch } from '../../../worker/detect';
import { ThreadPool } from '../../../worker/threads/pool';
import { Film, ground, randomFrom, SIZE } from '../../support/detect/film';
import { damageIn, flagged, pool, watch, whole } from '../../support/detect/search';

const settings = DetectSettings.parse({});
const scratch = { x: 200, y: 0, toY: SIZE.height, radius: 1, level: 245, opacity: 0.5 };
const footage = new Film(ground(), 32)
  .dust()
  .soil(() => [scratch])
  .footage();
const all = await damageIn(footage);

describe('a search', () => {
  it('finds the same in a frame whatever the range and the number of threads', async () => {
    const threads = new ThreadPool(1);
    const part = await damageIn(footage, {}, { range: { from: 15, to: 17 }, threads }).finally(() =>
      threads.close(),
    );
    expect(flagged(part)).toBeGreaterThan(0);
    expect(part).toEqual(all.slice(15, 17));
  });

  it('gives valid masks that cover what it finds, and reports progress', async () => {
    const done: number[] = [];
    const masks = await findMasks(
      { footage, pool, settings },
      { from: 2, to: 5 },
      { ...watch, onProgress: (progress) => done.push(progress.done) },
    );
    expect(masks.map((mask) => Mask.parse(mask))).toEqual(masks);
    expect(new Set(masks.map(({ id }) => id)).size).toBe(masks.length);
    expect([2, 3, 4].map((frame) => rasterise(masks, frame, SIZE))).toEqual(all.slice(2, 5));
    expect(masks.every(({ finding }) => finding.confidence > 0.5 && finding.confidence <= 1)).toBe(true);
    expect(done).toEqual([1, 2, 3]);
  });

  it('holds only a few frames at a time, and frees them all', async () => {
    const threads = new ThreadPool(1);
    const [short, long] = [3, 9].map((times) => ({
      ...footage,
      frameCount: 16 * times,
      async *read({ from, to }, signal) {
        for (let at = from; at < to; at++) yield* footage.read({ from: at % 32, to: (at % 32) + 1 }, signal);
      },
    }));
    let [held, most] = [0, 0];
    const { heap } = threads;
    const [allocate, free] = [heap.allocate.bind(heap), heap.free.bind(heap)];
    heap.allocate = (bytes) => ((most = Math.max(most, ++held)), allocate(bytes));
    heap.free = (address) => (held--, free(address));
    await damageIn(short, {}, { threads });
    const before = most;
    await damageIn(long, {}, { threads }).finally(() => threads.close());
    expect(most).toBeLessThan(1.1 * before);
    expect(held).toBe(0);
  });

  it('copes with pictures of any size and content', async () => {
    const side = fc.integer({ min: 1, max: 70 });
    const scan = fc.constantFrom('progressive', 'top-first');
    await fc.assert(
      fc.asyncProperty(side, side, scan, fc.nat(1000), async (width, height, scan, seed) => {
        const random = randomFrom(seed);
        const still = new Uint8Array(width * height).map(() => random(0, 256));
        const frames = Array.from({ length: 6 }, () =>
          still.map((value) => (random(0, 1) < 0.03 ? 255 : value)),
        );
        const noise = {
          layout: { ...footage.layout, model: 'grey', width, height, scan },
          frameCount: frames.length,
          async *read({ from, to }) {
            yield* frames.slice(from, to);
          },
        };
        const found = await damageIn(noise, { sensitivity: 1, largest: 1 });
        expect(found.map((runs) => difference(runs, Uint32Array.of(0, width * height)).length)).toEqual(
          Array(6).fill(0),
        );
        expect(await damageIn(noise, { sensitivity: 1, largest: 1 }, { range: { from: 3, to: 4 } })).toEqual([
          found[3],
        ]);
      }),
      { numRuns: 25 },
    );
  });

  it('stops when it is cancelled', async () => {
    const stop = new AbortController();
    const search = findMasks({ footage, pool, settings }, whole(footage), {
      signal: stop.signal,
      onProgress: () => stop.abort(new Error('Stopped')),
    });
    await expect(search).rejects.toThrow('Stopped');
  });

  it('says so when the clip ends early', async () => {
    await expect(
      damageIn({ ...footage, frameCount: 40 }, {}, { range: { from: 38, to: 40 } }),
    ).rejects.toThrow(/before its stated length/);
  });
});

describe('the live search', () => {
  let reads = 0;
  const live = new LiveSearch();
  const counted = { ...footage, read: (range, signal) => (reads++, footage.read(range, signal)) };
  const find = (masks: Mask[] = [], changes = {}) =>
    live.findings({ footage: counted, pool, masks, settings: { ...settings, ...changes } }, 16, watch.signal);
  const leftHalf = (role) =>
    Mask.parse({
      id: 'half',
      order: 1,
      role,
      frames: whole(footage),
      shape: { kind: 'rectangle', x: 0, y: 0, width: 150, height: 160 },
    });

  it('agrees with a whole run, and reads nothing more for new settings', async () => {
    expect(rasterise(await find(), 16, SIZE)).toEqual(all[16]);
    expect(await find([], { find: ['scratch'] })).toMatchObject([{ finding: { kind: 'scratch' } }]);
    expect(reads).toBe(1);
  });

  it.each(['protect', 'damage'])('keeps out of a mask whose role is %s', async (role) => {
    const half = rasteriseMask(leftHalf(role), 16, SIZE);
    expect(intersection(all[16], half)).not.toHaveLength(0);
    const found = rasterise(await find([leftHalf(role)]), 16, SIZE);
    expect(found).not.toHaveLength(0);
    expect(intersection(found, half)).toHaveLength(0);
  });

  it('keeps to the region to search', async () => {
    const half = rasteriseMask(leftHalf('search'), 16, SIZE);
    expect(rasterise(await find([leftHalf('search')]), 16, SIZE)).toEqual(intersection(all[16], half));
  });

  it('does not bring back a rejected finding', async () => {
    const [first, ...others] = await find();
    const rejected = { ...first, finding: { ...first.finding!, rejected: true } };
    expect((await find([rejected])).map(({ shape }) => shape)).toEqual(others.map(({ shape }) => shape));
    const keener = rasterise(await find([rejected], { sensitivity: 1 }), 16, SIZE);
    expect(intersection(keener, rasteriseMask(rejected, 16, SIZE))).toHaveLength(0);
  });
});

describe('a whole bad frame', () => {
  const scene = ground();
  const footageWith = (bad) => new Film((x, y, time) => (time === 3 ? bad : scene)(x, y, time), 7).footage();
  const findingsWith = (bad) =>
    findMasks({ footage: footageWith(bad), pool, settings }, { from: 0, to: 7 }, watch);

  it('is proposed, and not repaired unasked', async () => {
    const burn = ground({ seed: 5 });
    expect(await findingsWith(burn)).toMatchObject([
      { frames: { from: 3, to: 4 }, finding: { kind: 'frame' } },
    ]);
    expect(flagged(await damageIn(footageWith(burn)))).toBe(0);
  });

  it.each([1.5, 3])('is not a flash, %f times as bright', async (gain) => {
    expect(await findingsWith((x, y, time) => gain * scene(x, y, time))).toEqual([]);
  });
});
