import { expect, onTestFinished, test } from 'vitest';
import { DetectSettings } from '../../../common/settings';
import { Searcher } from '../../../worker/detect';
import { frameBytes } from '../../../worker/picture/frame';
import { storedFrame } from '../../../worker/picture/record';
import { restoreFrames } from '../../../worker/restore';
import { filmFieldsOf, isRepeat, originalOf } from '../../../worker/sequence/cadence';
import { Sequence } from '../../../worker/sequence/sequence';
import { supplyOf } from '../../../worker/sequence/supply';
import { pictureBytes, PictureWindow } from '../../../worker/sequence/window';
import { ThreadPool } from '../../../worker/threads/pool';
import { Film, ground } from '../../support/detect/film';
import { pool, watch } from '../../support/detect/search';
import {
  clipOf,
  disc,
  during,
  grainy,
  holePsnr,
  panning,
  restorationOf,
  restore,
  restoreAll,
  texture,
} from '../../support/scenes';

const pan = panning(texture(1), 1.3, -0.6);
const speck = disc(48, 32, 9);

const repeatsIn = (footage) =>
  Sequence.using({ footage, pool }, watch.signal, async (sequence) => {
    const repeats = [];
    for await (const [index, isCopy] of sequence.map({ from: 0, to: sequence.length }, 0, (at) =>
      isRepeat(sequence, at),
    ))
      if (isCopy) repeats.push(index);
    return repeats;
  });

test('repeated frames are told from a grainy picture at rest', async () => {
  const film = new Film(ground({ vx: 0, vy: 0 }));
  expect(await repeatsIn(film.footage({}, [0, 1, 1, 2, 3, 3, 3, 4]))).toEqual([2, 5, 6]);
  expect(await repeatsIn(film.footage())).toEqual([]);
});

test('the repeated fields of pulldown are found, through noise and a change of phase', async () => {
  const shown = [0, 0, 1, 1, 1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6];
  const tape = grainy((x, y, t) => pan(x, y, shown[2 * t + (y % 2)]), 0.004);
  const clip = clipOf(tape, () => false, { frameCount: 8, scan: 'top-first' });
  expect(await repeatsIn((await restorationOf(pool, clip)).footage)).toEqual([4, 9, 12]);
});

test('the fields of pulldown are paired by film frame, and those of video are not', async () => {
  const pairsOf = async (shown) => {
    const tape = grainy((x, y, t) => pan(x, y, shown[2 * t + (y % 2)]), 0.004);
    const { footage } = await restorationOf(
      pool,
      clipOf(tape, () => false, { frameCount: 6, scan: 'top-first' }),
    );
    return Sequence.using({ footage, pool }, watch.signal, async (sequence) => {
      const pairs = [];
      const pairAt = async (index) => filmFieldsOf(sequence, await originalOf(sequence, index));
      for await (const [, pair] of sequence.map({ from: 0, to: 12 }, 4, pairAt)) pairs.push(pair.join('+'));
      return pairs.join(' ');
    });
  };
  expect(await pairsOf([0, 0, 1, 1, 1, 2, 2, 3, 3, 3, 4, 4])).toBe(
    '0+1 0+1 2+3 2+3 2+3 5+6 5+6 7+8 7+8 7+8 10+11 10+11',
  );
  // The clip ends before the third field of its last frame.
  expect(await pairsOf([0, 0, 0, 1, 1, 2, 2, 2, 3, 3, 4, 4])).toMatch(/ 8\+9 8\+9 10\+11 10\+11$/);
  expect(await pairsOf([...Array(12).keys()])).toBe('0 1 2 3 4 5 6 7 8 9 10 11');
});

test('field matching gives each film frame whole, with the damage of both its fields', async () => {
  const shown = [0, 0, 1, 1, 1, 2, 2, 3, 3, 3, 4, 4];
  const speck = (x, y, t) => t === 2 && x === 9 && y === 7;
  const tape = clipOf((x, y, t) => pan(x, y, shown[2 * t + (y % 2)]), speck, {
    frameCount: 6,
    scan: 'top-first',
  });
  const { clean } = clipOf(pan, () => false, { frameCount: 5 });
  await Sequence.using(await restorationOf(pool, tape), watch.signal, async (sequence) => {
    const { film } = sequence;
    for (const [frame, picture] of [0, 1, 1, 2, 3, 4].entries()) {
      const samples = await film.withPixels({ from: frame, to: frame + 1 }, async ([pixels]) =>
        film.storedSamplesOf(pixels),
      );
      const wrong = samples.filter((sample, i) => sample !== clean[picture][i]).length;
      // The speck lies in the bottom field of stored frame 2, which belongs to film frame 2.
      expect(wrong).toBeLessThanOrEqual(picture === 2 ? 3 : 0);
      expect((await film.damageAt(frame)).length > 0).toBe(picture === 2);
    }
  });
});

test('dirt is not borrowed back from a copy of its frame, and copies get one repair', async () => {
  const shown = [0, 1, 2, 3, 3, 4, 5, 6];
  const scene = (x, y, t) => pan(x, y, shown[t]);
  const both = clipOf(scene, during([3, 4], speck), { frameCount: 8 });
  const one = clipOf(scene, during([3], speck), { frameCount: 8 });
  expect(holePsnr(one, await restore(pool, { ...one, frames: both.frames }))).toBeGreaterThan(36);
  const frames = await restore(pool, both, { grain: 1 });
  expect(frames[4]).toEqual(frames[3]);
});

test('the repair keeps to the cuts that it is given', async () => {
  const framesAfter = async (shift, cuts) => {
    const clip = clipOf((x, y, t) => pan(x + (t > 3 ? shift : 0), y, t), during([3], speck));
    return (await restoreAll({ ...(await restorationOf(pool, clip)), cuts }))[3].frame;
  };
  expect(await framesAfter(2.4, [4])).toEqual(await framesAfter(0, [4]));
  expect(await framesAfter(2.4, [])).not.toEqual(await framesAfter(0, []));
});

test('a search and the repair after it read the clip once, and find its motion once', async () => {
  const footage = new Film(ground(), 20).dust().footage();
  const own = new ThreadPool(2);
  onTestFinished(() => own.close());
  const [run, tasks, reads] = [own.run.bind(own), [], []];
  own.run = (task, input) => (tasks.push(task.name), run(task, input));
  const restored = await restoreAll({
    ...(await restorationOf(own, { layout: footage.layout, frames: [], damage: [] })),
    masks: undefined,
    footage: { ...footage, read: (range, signal) => (reads.push(range), footage.read(range, signal)) },
    search: (sequence) => new Searcher(sequence, DetectSettings.parse({})),
  });
  expect(restored.filter(({ damage }) => damage.length > 0).length).toBeGreaterThan(15);
  expect(reads).toHaveLength(1);
  // One rough and one fine pass over each pair of frames.
  expect(tasks.filter((name) => name.endsWith('.link'))).toHaveLength(2 * 19);
});

test('many threads on large frames need no more memory than there is', async () => {
  const many = new ThreadPool(48);
  onTestFinished(() => many.close());
  const format = { model: 'rgb', bits: 16, width: 4096, height: 3112 };
  const layout = { ...clipOf(pan, () => false, { frameCount: 1 }).layout, ...format };
  const frames = Array(52).fill(new Uint8Array(frameBytes(layout)).fill(100));
  const damage = frames.map((_, t) => Uint32Array.of(4096 * 1000 + 50 * t, 6));
  const restoration = await restorationOf(many, { layout, frames, damage });
  let count = 0;
  for await (const { damage } of restoreFrames(restoration, { from: 0, to: 52 }, watch.signal))
    count += damage.length / 2;
  expect(count).toBe(52);
  expect(many.heap.memory.grow(0) * 65536).toBeLessThan(2.2e9);
});

test('pixels that do not fit are read again, and memos outlast them', async () => {
  const reads = [];
  const film = new Film(ground()).footage();
  const footage = { ...film, read: (range, signal) => (reads.push(range.from), film.read(range, signal)) };
  const supply = { ...supplyOf({ footage }, watch.signal), budget: 3 * pictureBytes(film.layout) };
  const window = new PictureWindow(pool.heap, supply, watch.signal);
  onTestFinished(() => window.close());
  const samplesAt = (at) =>
    window.withPixels({ from: at, to: at + 1 }, async ([{ picture }]) =>
      storedFrame(pool.heap, picture, film.layout).slice(),
    );
  const first = await window.memo(0).once('samples', () => samplesAt(0));
  await samplesAt(9);
  expect(await samplesAt(0)).toEqual(first);
  expect(reads).toEqual([0, 0]);
  expect(await window.memo(0).known('samples')).toBe(first);
});
