import { describe, expect, it } from 'vitest';
import { DetectSettings } from '../../../common/settings';
import { Chance } from '../../../scripts/ageing/chance';
import { footageOf } from '../../../scripts/ageing/footage';
import { expose } from '../../../scripts/ageing/grain';
import { createRaster } from '../../../scripts/ageing/raster';
import { interlaced, unworn, wear } from '../../../scripts/ageing/wear';
import { Searcher } from '../../../worker/detect';
import { ground, SIZE } from '../../support/detect/film';
import { pool } from '../../support/detect/search';
import { restorationOf, restoreAll } from '../../support/scenes';

const STOCK = { softness: 0.5, flicker: 0.02, grain: 3, colourGrain: 0, grainSize: 0.6 };
const [light, tint] = [ground(), ground({ seed: 4 })];

function filmed(length, chance) {
  return Array.from({ length }, (_, time) => {
    const picture = createRaster(SIZE);
    for (let i = 0; i < SIZE.width * SIZE.height; i++) {
      const [x, y] = [i % SIZE.width, Math.floor(i / SIZE.width)];
      const [luma, red] = [light(x, y, time), (tint(x, y, time) - 120) / 3];
      picture.values.set([luma + red, luma, luma - red], 3 * i);
    }
    expose(picture, STOCK, chance);
    return picture;
  });
}

async function framesOf(footage) {
  const frames = [];
  for await (const frame of footage.read({ from: 0, to: footage.frameCount })) frames.push(frame);
  return frames;
}

/** The share of the damage's energy, beyond what grain hides, that a search and a repair leave. */
async function leftOf({ truth, worn, isInterlaced }, storage = isInterlaced ? 'tape' : 'yuv') {
  const footage = footageOf(worn, storage);
  const restored = await restoreAll({
    ...(await restorationOf(pool, { layout: footage.layout, frames: await framesOf(footage), damage: [] })),
    masks: undefined,
    search: (sequence) => new Searcher(sequence, DetectSettings.parse({})),
  });
  const clean = await framesOf(footageOf(truth, isInterlaced ? 'tape' : 'yuv'));
  const errorOf = (frames) =>
    frames.reduce(
      (all, frame, t) =>
        all + frame.reduce((sum, value, i) => sum + Math.max(0, Math.abs(value - clean[t][i]) - 10), 0),
      0,
    );
  return errorOf(restored.map(({ frame }) => frame)) / errorOf(await framesOf(footage));
}

describe('a search and a repair take away most of', () => {
  it.each(['dirt', 'dye', 'mould'])('%s on film', async (kind) => {
    const chance = new Chance(11);
    const clip = unworn(filmed(8, chance));
    // One draw of mould leaves a single cluster on so small a clip.
    for (let coat = kind === 'mould' ? 5 : 1; coat > 0; coat--) wear(clip, kind, chance);
    expect(await leftOf(clip)).toBeLessThan(0.2);
  });

  // A draw has only a few of these, so one that is missed counts for much.
  it.each(['stains', 'scratches'])('%s on film, over four draws', async (kind) => {
    let left = 0;
    for (const seed of [11, 12, 13, 14]) {
      const chance = new Chance(seed);
      const clip = unworn(filmed(8, chance));
      wear(clip, kind, chance);
      left += (await leftOf(clip)) / 4;
    }
    expect(left).toBeLessThan(0.45);
  });

  it.each(['comets', 'blocks'])('%s on tape', async (kind) => {
    const chance = new Chance(12);
    const clip = interlaced(unworn(filmed(12, chance)), [...Array(12).keys()]);
    wear(clip, kind, chance);
    expect(await leftOf(clip)).toBeLessThan(0.2);
  });

  it.each([
    [
      'in pulldown whose phase breaks',
      (clip) => [interlaced(clip, [0, 0, 1, 1, 1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 6])],
    ],
    [
      'on repeated, compressed frames',
      (clip) => {
        const repeated = (pictures) => [0, 0, 1, 2, 2, 3, 3, 4, 5, 5, 6].map((i) => pictures[i]);
        return [{ truth: repeated(clip.truth), worn: repeated(clip.worn) }, 14];
      },
    ],
  ])('dirt %s', async (_, transfer) => {
    const chance = new Chance(11);
    const clip = unworn(filmed(7, chance));
    wear(clip, 'dirt', chance);
    expect(await leftOf(...transfer(clip))).toBeLessThan(0.2);
  });
});
