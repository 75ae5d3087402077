import { describe, expect, it } from 'vitest';
import { cutAt, Film, ground, randomFrom, SIZE } from '../../support/detect/film';
import { damageIn, flagged, score } from '../../support/detect/search';

function expectClean(found, dirt, recall = 0.85) {
  const result = score(found, dirt);
  expect(result.recall).toBeGreaterThan(recall);
  expect(result.stray).toBeLessThan(0.0005);
}

describe('soft, translucent dirt on grainy, flickering footage', () => {
  const film = new Film(ground()).dust();

  it.each([
    ['8-bit 4:2:0', {}],
    ['10-bit 4:2:2', { bits: 10, chromaShiftY: 0 }],
    ['16-bit RGB with alpha', { model: 'rgb', bits: 16, chromaShiftX: 0, chromaShiftY: 0, alpha: true }],
  ] as const)('is found in %s', async (_, format) => {
    expectClean(await damageIn(film.footage(format)), film.dirt);
  });

  it('is found in the first and last frames, and on both sides of a cut', async () => {
    const shots = new Film(cutAt(6, ground(), ground({ seed: 9, vx: -2 }))).dust(2);
    const found = await damageIn(shots.footage());
    // With references on one side only, the search is more wary.
    for (const frame of [0, 5, 6, 11]) expectClean([found[frame]], [shots.dirt[frame]], 0.4);
  });

  it('is found on a blank picture', async () => {
    const card = new Film(() => 90, 5).soil((frame) =>
      frame === 2 ? [{ x: 40, y: 30, radius: 3, level: 255 }] : [],
    );
    expectClean(await damageIn(card.footage()), card.dirt);
  });

  it('is found to the middle of a wide stain at the edge of the picture', async () => {
    const stain = { x: 10, y: 80, toX: 50, radius: 40, level: 250 };
    const stained = new Film(ground(), 5).soil((frame) => (frame === 2 ? [stain] : []));
    expect(score(await damageIn(stained.footage()), stained.dirt).recall).toBeGreaterThan(0.995);
  });

  it('is found in both copies of a repeated frame', async () => {
    const order = [4, 5, 6, 6, 7, 8, 9, 9, 10, 11];
    const found = await damageIn(film.footage({}, order));
    for (const frame of [2, 3, 6, 7]) expectClean([found[frame]], [film.dirt[order[frame]]], 0.7);
  });

  it('is found in an interlaced clip, whose combing is not dirt', async () => {
    const scene = ground({ vx: 5 });
    const combed = new Film((x, y, time) => scene(x, y, time + (y % 2) / 2)).dust();
    expectClean(await damageIn(combed.footage({ scan: 'top-first' })), combed.dirt, 0.75);
  });

  it.each([1, 2])('includes a dropout that lasts %i frames', async (length) => {
    const band = { x: 30, y: 70, toX: 210, radius: 3, level: 250, opacity: 0.8 };
    const tape = new Film(ground()).soil((frame) => (frame >= 5 && frame < 5 + length ? [band] : []));
    expectClean(await damageIn(tape.footage()), tape.dirt, 0.95);
  });

  it('is found more at a higher sensitivity', async () => {
    const [low, high] = await Promise.all(
      [0, 1].map((sensitivity) => damageIn(film.footage(), { sensitivity })),
    );
    expect(flagged(high)).toBeGreaterThan(flagged(low));
  });

  it('is left if it is larger than the largest size', async () => {
    const blotched = new Film(ground(), 5).soil((frame) =>
      frame === 2 ? [{ x: 99, y: 80, radius: 14, level: 10, opacity: 0.7 }] : [],
    );
    expectClean(await damageIn(blotched.footage()), blotched.dirt, 0.95);
    expect(flagged(await damageIn(blotched.footage(), { largest: 0.1 }))).toBe(0);
  });
});

describe('what is not dirt is spared:', () => {
  const still = ground({ vx: 0.3, vy: 0 });
  const random = randomFrom(5);
  const many = (count: number, make) => () =>
    Array.from({ length: count }, () => make(random(0, SIZE.width), random(0, SIZE.height)));

  it.each([
    ['a ball in flight', (t) => [{ x: 15 + 19 * t, y: 130 - 17 * t + 1.2 * t * t, radius: 4, level: 240 }]],
    [
      'a ball blurred to a streak',
      (t) => [{ x: 45 * t - 150, toX: 45 * t - 136, y: 60, radius: 3, level: 240, opacity: 0.6 }],
    ],
    [
      'a swinging arm',
      (t) => [
        { x: 120, y: 70, toY: 150, radius: 12, level: 30 },
        {
          x: 120,
          y: 75,
          toX: 120 + 45 * Math.cos(0.6 + Math.sin(t / 1.5)),
          toY: 75 - 45 * Math.sin(0.6 + Math.sin(t / 1.5)),
          radius: 3.5,
          level: 30,
        },
      ],
    ],

    ['glitter on water', many(40, (x, y) => ({ x: 60 + x / 2, y: 100 + y / 4, radius: 1.2, level: 255 }))],
  ])('%s', async (_, marksAt) => {
    expect(flagged(await damageIn(new Film(still).show(marksAt).footage()))).toBe(0);
  });

  it('nearly all of a shower of rain', async () => {
    const rain = many(30, (x, y) => ({
      x,
      y,
      toX: x + 3,
      toY: y + 16,
      radius: 0.7,
      level: 250,
      opacity: 0.5,
    }));
    const film = new Film(still).soil(rain);
    expect(score(await damageIn(film.footage()), film.dirt).recall).toBeLessThan(0.02);
  });

  it('nearly all of a fall of confetti', async () => {
    const pieces = many(60, (x, y) => ({
      x,
      y,
      vx: random(-1, 1),
      vy: random(2, 5),
      level: random(0, 1) < 0.5 ? 235 : 30,
    }))();
    const film = new Film(still).soil((t) =>
      pieces.map(({ x, y, vx, vy, level }) => ({
        x: x + vx * t,
        y: (y + vy * t) % SIZE.height,
        radius: 1.6,
        level,
      })),
    );
    expect(score(await damageIn(film.footage()), film.dirt).recall).toBeLessThan(0.05);
  });

  it("a scan's border, whose edge trembles, and the dirt on it", async () => {
    const edges = Array.from({ length: 12 }, () => random(23, 25));
    const film = new Film((x, y, time) => (x < edges[time] ? 8 : still(x, y, time)));
    expect(
      flagged(
        await damageIn(
          film.show((t) => [{ x: 10, y: 10 + ((t * 67) % 140), radius: 2, level: 240 }]).footage(),
        ),
      ),
    ).toBe(0);
  });

  it("a tape's head-switching rows", async () => {
    const tears = Array.from({ length: 48 }, () => random(20, 60));
    const film = new Film((x, y, time) => still(y < 156 ? x : x + tears[4 * time + y - 156], y, time));
    expect(flagged(await damageIn(film.footage()))).toBe(0);
  });

  it('a cut, and a fast pan', async () => {
    expect(flagged(await damageIn(new Film(cutAt(6, still, ground({ seed: 9, vx: 14 }))).footage()))).toBe(0);
  });

  it.each([1, 2])('a clip of %i frames', async (length) => {
    const found = await damageIn(new Film(still, length).footage());
    expect(found.map((runs) => runs.length)).toEqual(Array(length).fill(0));
  });
});

it('takes a faint mark for dirt among translucent dirt, and spares it among opaque dirt', async () => {
  const faint = (frame) => (frame === 5 ? [{ x: 100, y: 80, radius: 3, level: 0, opacity: 0.16 }] : []);
  const { dirt } = new Film(ground()).soil(faint);
  const recallAmong = async (opacity) => {
    const random = randomFrom(4);
    const specks = () =>
      [20, 50, 150, 180].map((x, i) => ({
        x: x + random(-8, 8),
        y: random(15, 145),
        radius: random(3, 5),
        level: i % 2 ? 5 : 250,
        opacity,
      }));
    return score(await damageIn(new Film(ground()).soil(specks).soil(faint).footage()), dirt).recall;
  };
  expect(await recallAmong(0.45)).toBeGreaterThan(0.9);
  expect(await recallAmong(1)).toBe(0);
});
