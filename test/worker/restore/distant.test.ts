import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { distantFrames, distantFramesOf } from '../../../common/distant-frames';
import { NO_RUNS } from '../../../common/masks/runs';
import { ThreadPool } from '../../../worker/threads/pool';
import { clipOf, disc, hidden, holePsnr, restorationOf, restoreAll, texture } from '../../support/scenes';

const pool = new ThreadPool(2);
afterAll(() => pool.close());

const [picture, other, logo] = [texture(1), texture(2), disc(48, 30, 9)];
const FRAME = 20;

/** A clip of long stills, each a scene, a mask and a length. */
function stills(parts, format = {}) {
  const clips = parts.map(([scene, mask]) => clipOf(scene, mask, { frameCount: 1, ...format }));
  const all = (name) => parts.flatMap(([, , length], i) => Array(length).fill(clips[i][name][0]));
  return { layout: clips[0].layout, clean: all('clean'), damage: all('damage'), frames: all('frames') };
}

async function repairOf(
  clip,
  { cuts = undefined, ...settings } = {},
  range = { from: FRAME, to: FRAME + 1 },
) {
  const restored = await restoreAll({ ...(await restorationOf(pool, clip, settings)), cuts }, range);
  return restored.find(({ index }) => index === FRAME);
}

const psnrOf = ({ layout, clean, damage }, { frame }) =>
  holePsnr({ layout, clean: [clean[FRAME]], damage: [damage[FRAME]] }, [frame]);
const bare = () => false;

test.each([
  ['a caption goes', [picture, bare, 60], {}],
  ['the camera moves', [(x, y) => picture(x + 22, y), logo, 60], {}],
  ['a caption goes from a tape', [picture, bare, 60], { scan: 'top-first', height: 96 }],
])('a hole is filled from 400 frames away when %s', async (_, ending, format) => {
  const clip = stills([[picture, logo, 400], ending], format);
  const [far, near] = [
    await repairOf(clip, { cuts: [] }),
    await repairOf(clip, { cuts: [], preset: 'fast' }),
  ];
  expect(psnrOf(clip, far)).toBeGreaterThan(35);
  expect(psnrOf(clip, near)).toBeLessThan(27);
});

test('it comes out the same for any range, and whatever lies under the distant masks', async () => {
  const clip = stills([
    [picture, logo, 200],
    [picture, disc(56, 30, 9), 30],
  ]);
  const { frame } = await repairOf(clip);
  expect((await repairOf(clip, {}, { from: 0, to: 30 })).frame).toEqual(frame);
  expect((await repairOf({ ...clip, frames: hidden(clip, 250) })).frame).toEqual(frame);
});

test('nothing is taken from beyond a cut, given or not, although the shot comes back', async () => {
  const parts = (between) => [[picture, logo, 140], between, [picture, bare, 60]];
  const [whole, parted] = [stills(parts([picture, logo, 20])), stills(parts([other, logo, 20]))];
  expect(psnrOf(whole, await repairOf(whole))).toBeGreaterThan(35);
  expect(psnrOf(whole, await repairOf(whole, { cuts: [150] }))).toBeLessThan(27);
  expect(psnrOf(parted, await repairOf(parted))).toBeLessThan(27);
});

test('a clip that lies within reach is read once', async () => {
  const restoration = await restorationOf(pool, stills([[picture, logo, 30]]));
  const read = vi.spyOn(restoration.footage, 'read');
  await restoreAll(restoration, { from: FRAME, to: FRAME + 1 });
  expect(read).toHaveBeenCalledOnce();
});

test('a cached patch goes when the mask of a distant frame that it tried changes', async () => {
  const cache = { folder: mkdtempSync(join(tmpdir(), 'lacuna-')), source: 'a' };
  onTestFinished(() => rmSync(cache.folder, { recursive: true }));
  const clip = stills([[picture, logo, 400]]);
  const lifted = {
    ...clip,
    frames: clip.clean,
    damage: clip.damage.map((runs, t) => (t < 350 ? runs : NO_RUNS)),
  };
  const results = [];
  for (const one of [clip, clip, lifted]) results.push(await repairOf(one, { cache }));
  expect(results.map(({ reused }) => reused)).toEqual([false, true, false]);
  expect(psnrOf(clip, results[2])).toBeGreaterThan(35);
});

test("a range's distant frames hold those of each of its frames, and are few", () => {
  fc.assert(
    fc.property(fc.nat(2e6), fc.integer({ min: 1, max: 300 }), fc.nat(2e6), (from, length, rest) => {
      const [to, frameCount] = [from + length, from + length + rest];
      const listed = distantFramesOf({ from, to }, frameCount);
      const own = [from, to - 1].flatMap((frame) =>
        [-1, 1].flatMap((way) => distantFrames(frame, way, frameCount)),
      );
      expect(own.filter((frame) => (frame < from || frame >= to) && !listed.includes(frame))).toEqual([]);
      expect(listed.length).toBeLessThan(50);
    }),
  );
});
