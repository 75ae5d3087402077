import { afterAll, expect, test } from 'vitest';
import { Mask } from '../../../common/masks/mask';
import { withOverlays } from '../../../worker/jobs/overlays';
import { Overlays, proposeOverlays } from '../../../worker/overlay';
import { ThreadPool } from '../../../worker/threads/pool';
import { clipOf, grainy, holePsnr, panning, restorationOf, restoreAll, texture } from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const FRAMES = 20;
const BOX = { x: 18, y: 18, width: 60, height: 28 };
const inBox = (x, y) => x >= BOX.x && x < BOX.x + BOX.width && y >= BOX.y && y < BOX.y + BOX.height;
const soft = (picture) => (x, y) => picture(x, y).map((value, c) => (c ? 0.4 * value : 0.2 + 0.5 * value));
const moving = grainy(panning(soft(texture(1)), 3, 1), 0.004);
const still = grainy(panning(soft(texture(1)), 0, 0), 0.004);

/** The distance to the strokes of "HLT", or of "HLU". */
function letters(x, y, last = 'T') {
  const strokes = [
    [26, 25, 26, 38],
    [35, 25, 35, 38],
    [26, 31, 35, 31],
    [44, 25, 44, 38],
    [44, 38, 52, 38],
    ...(last === 'T'
      ? [
          [60, 25, 70, 25],
          [65, 25, 65, 38],
        ]
      : [
          [60, 25, 60, 38],
          [60, 38, 70, 38],
          [70, 25, 70, 38],
        ]),
  ];
  return Math.min(
    ...strokes.map(([a, b, c, d]) => Math.hypot(Math.max(a - x, 0, x - c), Math.max(b - y, 0, y - d))),
  );
}
const within = (distance, radius) => Math.max(0, Math.min(1, radius + 0.5 - distance));
const over = (pixel, colour, opacity) => pixel.map((value, c) => value + opacity * (colour[c] - value));
const WHITE = [1, 0, 0];

const watermark =
  (colour = WHITE, share = () => 1) =>
  (pixel, x, y, t) =>
    over(pixel, colour, 0.45 * share(t) * within(letters(x, y), 1.2));
const stamp =
  (share = () => 1) =>
  (pixel, x, y, t) => {
    const distance = letters(x, y, t < 11 ? 'T' : 'U');
    const outlined = over(over(pixel, [0.05, 0, 0], within(distance, 1.8)), WHITE, within(distance, 0.7));
    return over(pixel, outlined, share(t));
  };

async function takeOff(scene, overlay, { format = {}, range = undefined, more = [] } = {}) {
  const options = { frameCount: FRAMES, ...format };
  const truth = clipOf(scene, inBox, options);
  const worn = clipOf(
    (x, y, t) => overlay(scene(x, y, t), x, y, t),
    () => false,
    options,
  );
  const frames = { from: 0, to: FRAMES };
  const masks = [{ role: 'overlay', shape: { kind: 'rectangle', ...BOX } }, ...more].map((mask, order) =>
    Mask.parse({ id: `${order}`, order, frames, ...mask }),
  );
  const given = await restorationOf(pool, worn, { preset: 'fast' });
  const overlays = new Overlays(given.footage, pool);
  const restored = await restoreAll(
    withOverlays(given, () => masks, overlays),
    range,
  );
  const result = restored.map(({ frame }) => frame);
  const gain = () => holePsnr(truth, result) - holePsnr(truth, worn.frames);
  const untouched = () => result.flatMap((frame, t) => (Buffer.from(frame).equals(worn.frames[t]) ? t : []));
  return { restored, result, worn, overlays, gain, untouched };
}

test.each([
  ['a white watermark', moving, watermark(), {}, 20],
  ['a white watermark on a still shot', still, watermark(), {}, 10],
  ['a dark watermark', moving, watermark([0, 0, 0]), {}, 15],
  ['a coloured watermark', moving, watermark([0.8, -0.3, 0.2]), {}, 15],
  ['a watermark in 10-bit 4:2:0', moving, watermark(), { bits: 10, chromaShiftX: 1, chromaShiftY: 1 }, 20],
  ['a watermark in RGB', moving, watermark(), { model: 'rgb' }, 20],
  ['an outlined stamp that changes', moving, stamp(), {}, 15],
  ['an outlined stamp on a still shot', still, stamp(), {}, 12],
  ['an interlaced stamp', moving, stamp(), { scan: 'top-first' }, 12],
  ['a stamp that fades in', moving, stamp((t) => Math.min(1, t / 4)), {}, 15],
])('takes off %s', async (_, scene, overlay, format, least) => {
  expect((await takeOff(scene, overlay, { format })).gain()).toBeGreaterThan(least);
});

test('an opaque logo of many colours is completed', async () => {
  const logo = (pixel, x, y) =>
    Math.hypot(x - 48, y - 32) < 8 ? [0.45 + 0.02 * (x - 48), 0.02 * (y - 32), 0.2] : pixel;
  expect((await takeOff(panning(texture(1), 3, 1), logo)).gain()).toBeGreaterThan(12);
});

test.each([
  ['watermark', watermark(WHITE, (t) => Number(t >= 6))],
  ['stamp', stamp((t) => Number(t >= 4))],
])('frames before a %s comes are untouched', async (name, overlay) => {
  const { untouched, gain } = await takeOff(moving, overlay);
  expect(untouched()).toEqual([...Array(name === 'stamp' ? 4 : 6).keys()]);
  expect(gain()).toBeGreaterThan(15);
});

test.each([moving, still])('a box with no overlay is left alone, and reported', async (scene) => {
  const { untouched, overlays } = await takeOff(scene, (pixel) => pixel);
  expect(untouched()).toHaveLength(FRAMES);
  expect(overlays.missed()).toEqual([BOX]);
});

test.each([watermark(), stamp()])(
  'only the lettering changes, and nothing that is protected',
  async (overlay) => {
    const protect = { role: 'protect', shape: { kind: 'rectangle', x: 0, y: 0, width: 40, height: 64 } };
    const { result, worn, overlays } = await takeOff(moving, overlay, { more: [protect] });
    const changed = [...Array(96 * 64).keys()].filter((at) => result[5][at] !== worn.frames[5][at]);
    expect(changed.length).toBeGreaterThan(100);
    expect(changed.filter((at) => at % 96 < 40 || letters(at % 96, Math.floor(at / 96)) > 4)).toEqual([]);
    expect(overlays.missed()).toEqual([]);
  },
);

test.each([watermark(), stamp()])('a part of the clip gets the pixels of a whole run', async (overlay) => {
  const [whole, part] = [
    await takeOff(moving, overlay),
    await takeOff(moving, overlay, { range: { from: 12, to: 14 } }),
  ];
  expect(Buffer.concat(part.result).equals(Buffer.concat(whole.result.slice(12, 14)))).toBe(true);
});

test('a standing overlay is proposed, and neither a bare picture nor a still one is', async () => {
  const proposed = async (scene) => {
    const clip = clipOf(scene, () => false, { frameCount: 24, width: 160, height: 96 });
    return proposeOverlays((await restorationOf(pool, clip)).footage, new AbortController().signal);
  };
  const [{ box }, ...others] = await proposed((x, y, t) => watermark()(moving(x, y, t), x, y, t));
  expect([box.x < 24, box.y < 23, box.x + box.width > 72, box.y + box.height > 40, others]).toEqual([
    true,
    true,
    true,
    true,
    [],
  ]);
  expect([await proposed(moving), await proposed(still)]).toEqual([[], []]);
  const flickeringWall = (x, y, t) =>
    watermark()([0.3, 0, 0], x, y, t).map((value) => value * (1 + 0.12 * Math.sin(2.4 * t)));
  expect(await proposed(flickeringWall)).toEqual([]);
});
