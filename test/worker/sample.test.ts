import { expect, test } from 'vitest';
import { rasterise } from '../../common/masks/rasterise';
import { countPixels, difference, runsOf } from '../../common/masks/runs';
import { sampleFootage, sampleMasks } from '../../worker/sample';

async function lumaOf(footage, from, to) {
  const { width, height } = footage.layout;
  const frames = [];
  for await (const frame of footage.read({ from, to }, new AbortController().signal)) {
    frames.push(frame.slice(0, width * height));
  }
  return frames;
}

test("the sample's masks cover all of its damage, and little else", async () => {
  const [damaged, clean, masks] = [sampleFootage(), sampleFootage({ damaged: false }), sampleMasks()];
  const truth = await lumaOf(clean, 0, clean.frameCount);
  for (const [index, frame] of (await lumaOf(damaged, 0, damaged.frameCount)).entries()) {
    const changed = runsOf(frame.map((value, i) => (value === truth[index][i] ? 0 : 255)));
    const masked = rasterise(masks, index, damaged.layout);
    expect(countPixels(difference(changed, masked))).toBe(0);
    expect(countPixels(changed)).toBeGreaterThan(0.4 * countPixels(masked));
  }
  const [again] = await lumaOf(clean, 31, 32);
  expect(Buffer.from(again).equals(truth[31])).toBe(true);
});
