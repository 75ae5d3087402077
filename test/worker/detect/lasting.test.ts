import { describe, expect, it } from 'vitest';
import { rasterise } from '../../../common/masks/rasterise';
import { DetectSettings } from '../../../common/settings';
import { findMasks } from '../../../worker/detect';
import { Film, ground, randomFrom, SIZE } from '../../support/detect/film';
import { damageIn, flagged, pool, score, watch, whole } from '../../support/detect/search';

const still = ground({ vx: 0, vy: 0 });
const upright = (x: number, more = {}) => ({
  x,
  y: 0,
  toY: SIZE.height,
  radius: 1,
  level: 245,
  opacity: 0.5,
  ...more,
});
const masksIn = (footage) =>
  findMasks({ footage, pool, settings: DetectSettings.parse({}) }, whole(footage), watch);

describe('scratches', () => {
  const random = randomFrom(3);

  it.each([
    ['stands while the picture pans', ground(), () => upright(90)],
    ['trembles on a still picture', still, () => upright(90 + random(-0.8, 0.8))],
    ['is dark, faint and leans', ground(), () => upright(90, { toX: 94, level: 0, opacity: 0.2 })],
    ['runs down part of the picture', ground(), () => upright(90, { y: 45, toY: 160 })],
    ['stands and flickers on a still picture', still, () => upright(90, { opacity: random(0.2, 0.6) })],
  ])('finds one that %s', async (_, scene, mark) => {
    const film = new Film(scene).soil(() => [mark()]);
    const { recall, stray } = score(await damageIn(film.footage(), { find: ['scratch'] }), film.dirt);
    expect(recall).toBeGreaterThan(0.9);
    expect(stray).toBeLessThan(0.001);
  });

  it('finds a flawless one that barely trembles', async () => {
    const film = new Film(still).soil((frame) => [upright(90 + 0.12 * (frame % 2), { opacity: 1 })]);
    expect(score(await damageIn(film.footage()), film.dirt).recall).toBeGreaterThan(0.9);
  });

  it('finds one that flickers across a film that was scanned sideways', async () => {
    const film = new Film(ground({ vy: 1.2 })).soil(() => [
      upright(0, { toX: SIZE.width, y: 70, toY: 70, opacity: random(0.2, 0.6) }),
    ]);
    expect(score(await damageIn(film.footage()), film.dirt).recall).toBeGreaterThan(0.7);
  });

  it('finds a steady one beside it, and spares a ledge', async () => {
    const level = (y, opacity) => upright(0, { toX: SIZE.width, y, toY: y, opacity });
    const scene = ground({ vy: 1.2 });
    const steady = new Film(scene).soil(() => [level(120, 0.5)]);
    const both = new Film(scene).soil(() => [level(120, 0.5), level(50, random(0.2, 0.6))]);
    expect(score(await damageIn(both.footage()), steady.dirt).recall).toBeGreaterThan(0.9);
    const ledge = new Film(scene).show((frame) => [level(60 + 1.2 * frame, 0.5)]);
    expect(flagged(await damageIn(ledge.footage()))).toBe(0);
  });

  it('finds that steady one on tape too, through pulldown', async () => {
    const level = (y, opacity) => upright(0, { toX: SIZE.width, y, toY: y, opacity });
    const scene = ground({ vy: 1.2 });
    const steady = new Film(scene).soil(() => [level(120, 0.5)]);
    const tape = new Film(scene).soil(() => [level(120, 0.5), level(50, random(0.2, 0.6))]).telecined();
    expect(score(await damageIn(tape), steady.dirt).recall).toBeGreaterThan(0.9);
  });

  it('finds one that lasts three frames', async () => {
    const film = new Film(still).soil((frame) => (frame >= 4 && frame < 7 ? [upright(90)] : []));
    expect(score(await damageIn(film.footage()), film.dirt).recall).toBeGreaterThan(0.9);
  });

  it('finds one in both fields of an interlaced clip', async () => {
    const film = new Film(ground()).soil(() => [upright(90)]);
    expect(score(await damageIn(film.footage({ scan: 'bottom-first' })), film.dirt).recall).toBeGreaterThan(
      0.9,
    );
  });

  it.each([
    ['stands in a still picture', still, () => 90],
    ['pans with the picture', ground(), (frame) => 90 + 1.6 * frame],
    ['passes in front of the picture', ground(), (frame) => 60 + 3.1 * frame],
    ['creeps over a still picture', still, (frame) => 60 + 0.7 * frame],
  ])('spares a pole that %s', async (_, scene, xAt) => {
    const film = new Film(scene).show((frame) => [upright(xAt(frame), { radius: 1.5, opacity: 1 })]);
    expect(flagged(await damageIn(film.footage()))).toBe(0);
  });

  it('is one finding in each frame, however broken, and those cover just what was found', async () => {
    const footage = new Film(ground())
      .soil(() => [upright(90, { toY: 60 }), upright(90, { y: 85 })])
      .footage();
    const masks = await masksIn(footage);
    expect(masks.map(({ finding }) => finding?.kind)).toEqual(Array(12).fill('scratch'));
    const found = await damageIn(footage);
    expect(found.map((_, frame) => rasterise(masks, frame, SIZE))).toEqual(found);
  });
});

describe('dead and hot pixels', () => {
  const stuck = [
    [50, 40, 255],
    [180, 100, 0],
  ];
  const withStuck = (scene) =>
    new Film((x, y, time) => stuck.find((at) => at[0] === x && at[1] === y)?.[2] ?? scene(x, y, time));

  it('each become one mask for the whole shot', async () => {
    const masks = await masksIn(withStuck(ground()).footage());
    expect(masks).toMatchObject(
      stuck.map(([x, y]) => ({
        finding: { kind: 'pixels' },
        frames: { from: 0, to: 12 },
        shape: { spans: [y - 1, x - 1, 3, y, x - 1, 3, y + 1, x - 1, 3] },
      })),
    );
  });

  it('cannot be told from stars while the picture rests', async () => {
    expect(await masksIn(withStuck(still).footage())).toEqual([]);
  });
});
