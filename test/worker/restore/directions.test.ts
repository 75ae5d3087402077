import { afterAll, expect, test } from 'vitest';
import { Mask } from '../../../common/masks/mask';
import { countPixels } from '../../../common/masks/runs';
import { damageTrack } from '../../../worker/jobs/damage';
import { packReference } from '../../../worker/restore/retouch/reference';
import { ThreadPool } from '../../../worker/threads/pool';
import {
  channelsOf,
  clipOf,
  disc,
  during,
  grainy,
  holePsnr,
  panning,
  restorationOf,
  restoreAll,
  texture,
} from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const never = () => false;
const HOLE = { x: 38, y: 22, width: 20, height: 20 };
const inHole = (x, y) => x >= 38 && x < 58 && y >= 22 && y < 42;
const moving = panning(texture(2), 2, 1);
const round = { kind: 'stroke', dabs: [[48.5, 32.5, 9]] };

/** Restores a scene under masks that lie over the hole in frame 3, unless they say otherwise. */
async function restoreWith(scene, masks, { format = {}, range = undefined, ...settings } = {}) {
  const clip = clipOf(scene, never, format);
  const parsed = masks.map((mask, order) =>
    Mask.parse({
      id: `${order}`,
      order,
      role: 'damage',
      shape: { kind: 'rectangle', ...HOLE },
      frames: { from: 3, to: 4 },
      ...mask,
    }),
  );
  const restoration = {
    ...(await restorationOf(pool, clip, settings)),
    masks: damageTrack(clip.layout, parsed),
    masksAt: () => parsed,
  };
  const restored = await restoreAll(restoration, range);
  const frames = restored.map(({ frame }) => frame);
  const psnr = (truth, where = during([3], inHole)) => holePsnr(clipOf(truth, where, format), frames);
  const changed = (t = 3) =>
    [...Array(96 * 64).keys()]
      .filter((at) => frames[t][at] !== clip.frames[t][at])
      .map((at) => [at % 96, Math.floor(at / 96)]);
  return { restored, frames, psnr, changed, layout: clip.layout };
}

const haloed =
  (scene, radius = 15, fade = 7) =>
  (x, y, t) => {
    const opacity = t === 3 ? Math.max(0, Math.min(1, (radius - Math.hypot(x - 48, y - 32)) / fade)) : 0;
    return scene(x, y, t).map((value, c) => value + opacity * ((c ? 0 : 1) - value));
  };

test('a halo that the mask misses neither tints the repair nor is changed', async () => {
  const { psnr, changed } = await restoreWith(haloed(moving), [{ shape: round }], { grain: 1 });
  expect(psnr(moving, during([3], disc(48, 32, 8)))).toBeGreaterThan(35);
  expect(changed().filter(([x, y]) => !disc(48, 32, 9)(x, y))).toEqual([]);
});

test('a fast thing behind most of a small mask is not taken for its halo', async () => {
  const isThing = (x, y, t) => disc(48, 32, 13)(x, y) && (t === 3 ? x < 51 : t === 2 && x > 50);
  const scene = (x, y, t) => (isThing(x, y, t) ? [t === 3 ? 0.95 : 0.05, 0, 0] : moving(x, y, t));
  const { psnr } = await restoreWith(scene, [{ shape: round }]);
  expect(
    psnr(
      scene,
      during([3], (x, y) => x < 43 && disc(48, 32, 8)(x, y)),
    ),
  ).toBeGreaterThan(15);
});

test('a fitted mask takes in the halo, but nothing far or protected', async () => {
  const fitted = await restoreWith(haloed(moving), [{ shape: round, fit: true }]);
  expect(fitted.psnr(moving, during([3], disc(48, 32, 16)))).toBeGreaterThan(35);
  expect(fitted.changed().filter(([x, y]) => !disc(48, 32, 23)(x, y))).toEqual([]);

  const protect = { role: 'protect', shape: { kind: 'rectangle', x: 0, y: 0, width: 38, height: 64 } };
  const barred = await restoreWith(haloed(moving), [{ shape: round, fit: true }, protect]);
  expect(barred.changed().filter(([x]) => x < 38)).toEqual([]);
});

test('a fitted mask that covers its damage does not grow', async () => {
  const { restored } = await restoreWith(grainy(moving, 0.01), [{ fit: true }]);
  expect(countPixels(restored[3].damage)).toBe(400);
});

test('a feather fades the repair out', async () => {
  const stained = (x, y, t) => [t === 3 && x >= 30 && x < 66 && y >= 14 && y < 50 ? 0.9 : 0.5, 0, 0];
  const { frames } = await restoreWith(stained, [{ feather: 3, source: { kind: 'clone', dx: -34, dy: 0 } }]);
  expect(
    [...frames[3].subarray(32 * 96 + 33, 32 * 96 + 40)].map((value) => Math.round((value - 128) / 25.5)),
  ).toEqual([4, 4, 3, 2, 1, 0, 0]);
  const plain = await restoreWith(grainy(moving, 0.02), [{ feather: 3 }]);
  expect(Math.min(...plain.changed().map(([x]) => x))).toBe(35);
});

test('a mask borrows only from the side that it names', async () => {
  const marked = (x, y, t) => (disc(48, 32, 6)(x, y) ? [t < 3 ? 0.1 : 0.9, 0, 0] : texture3(x, y));
  const texture3 = texture(3);
  const centreWith = async (borrow) => (await restoreWith(marked, [{ borrow }])).frames[3][32 * 96 + 48];
  expect(await centreWith('earlier')).toBeLessThan(40);
  expect(await centreWith('later')).toBeGreaterThan(215);
  expect(Math.abs((await centreWith('none')) - 128)).toBeLessThan(60);
});

test("a mask's own grain replaces the clip's", async () => {
  const scene = grainy(() => [0.5, 0, 0], 0.03);
  const [own, none, full] = [
    await restoreWith(scene, [{ grain: 0 }], { grain: 1 }),
    await restoreWith(scene, [{}]),
    await restoreWith(scene, [{}], { grain: 1 }),
  ];
  expect(own.frames[3]).toEqual(none.frames[3]);
  expect(own.frames[3]).not.toEqual(full.frames[3]);
});

test.each(['progressive', 'top-first'])('a clone copies another place exactly (%s)', async (scan) => {
  const { psnr } = await restoreWith(moving, [{ source: { kind: 'clone', dx: -25, dy: 4 } }], {
    format: { scan },
  });
  expect(psnr((x, y, t) => moving(x - 25, y + 4, t))).toBe(Infinity);
});

test('a reveal takes one frame, with its motion and exposure matched', async () => {
  const bare = (x, y, t) => moving(x, y, t).map((value) => (t === 6 ? 0.85 * value : value));
  const hiddenElsewhere = (x, y, t) =>
    t !== 6 && disc(48, 32, 6)(x + 2 * (t - 3), y + t - 3) ? [1, 0, 0] : bare(x, y, t);
  expect((await restoreWith(hiddenElsewhere, [{}])).psnr(bare)).toBeLessThan(15);
  expect(
    (await restoreWith(hiddenElsewhere, [{ source: { kind: 'reveal', offset: 3 } }])).psnr(bare),
  ).toBeGreaterThan(33);
});

test('a retouched frame fills a standing hole, and one of another clip is refused', async () => {
  const scene = panning(texture(2), 0.3, 0);
  const { clean, layout } = clipOf(scene, never);
  const source = {
    kind: 'reference',
    ...packReference(clean[1], layout, 1, { x: 26, y: 10, width: 44, height: 44 }),
  };
  const logo = (x, y, t) => (inHole(x, y) ? [1, 0, 0] : scene(x, y, t));
  const mask = { frames: { from: 0, to: 7 }, source };
  expect((await restoreWith(logo, [mask])).psnr(scene, inHole)).toBeGreaterThan(35);
  await expect(restoreWith(logo, [mask], { format: { bits: 10 } })).rejects.toThrow(
    /reference frame does not fit/,
  );
});

test('what no frame shows gets texture that stands still, unless grain is off', async () => {
  const weave = (x, y) => [0.5 + 0.12 * Math.sin(1.1 * x) * Math.sin(0.9 * y), 0, 0];
  const [scene, format] = [grainy(weave, 0.003), { frameCount: 20 }];
  const mask = { frames: { from: 0, to: 20 } };
  const options = { format, preset: 'fast', grain: 1 };
  const [smooth, textured] = [
    await restoreWith(scene, [mask], { ...options, grain: 0 }),
    await restoreWith(scene, [mask], options),
  ];
  const middle = (frame) =>
    [...channelsOf(frame, smooth.layout).subarray(0, 96 * 64)].filter((_, at) =>
      disc(48, 32, 5)(at % 96, Math.floor(at / 96)),
    );
  const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
  const detail = (frame) => rms(middle(frame).map((value) => value - 0.5));
  expect(detail(smooth.frames[8])).toBeLessThan(0.03);
  expect(detail(textured.frames[8])).toBeGreaterThan(0.045);
  for (let t = 1; t < 20; t++) {
    const before = middle(textured.frames[t - 1]);
    expect(rms(middle(textured.frames[t]).map((value, i) => value - before[i]))).toBeLessThan(0.02);
  }
  const part = await restoreWith(scene, [mask], { ...options, range: { from: 17, to: 18 } });
  expect(part.frames[0]).toEqual(textured.frames[17]);
});

test('a repair that other frames bear out is surer than a guess', async () => {
  const [seen, guessed] = [await restoreWith(moving, [{}]), await restoreWith(moving, [{ borrow: 'none' }])];
  expect(seen.restored[3].sites).toEqual([{ box: HOLE, confidence: expect.any(Number) }]);
  expect(seen.restored[3].sites[0].confidence).toBeGreaterThan(0.8);
  expect(guessed.restored[3].sites[0].confidence).toBeLessThan(0.4);
});

test('a finding takes in a wide glow, as if it were fitted', async () => {
  const glowing = haloed(moving, 30, 8);
  const shape = { kind: 'stroke', dabs: [[48.5, 32.5, 25]] };
  const { psnr } = await restoreWith(glowing, [{ shape, finding: { kind: 'dust', rejected: false } }]);
  expect(psnr(moving, during([3], disc(48, 32, 30)))).toBeGreaterThan(30);
});
