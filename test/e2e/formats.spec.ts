import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { errorIn, readFrame } from '../support/editor/footage';
import { root } from '../support/editor/requirements';
import { expect, test } from './fixtures';

const FOLDER = join(root, '../shared/footage/formats');
const FRAME = 8;
/** Width over height, as a player shows each. */
const SHAPES = {
  'anamorphic.mpg': 704 / 405,
  'full-range-601.mp4': 4 / 3,
  'hdr-hlg.mov': 16 / 9,
  'late-start.mp4': 16 / 9,
  'odd-size.mp4': 321 / 241,
  'rotated.mp4': 9 / 16,
  'ten-bit.mp4': 1,
  'variable-rate.mp4': 3026 / 1386,
};

for (const [name, shape] of Object.entries(SHAPES)) {
  test(`${name} shows the right frame at the right shape`, async ({ studio }) => {
    test.skip(!existsSync(FOLDER), `Needs the sample footage in ${FOLDER}.`);
    const path = join(FOLDER, name);
    await studio.open(path);
    const { width, height } = (await studio.layer().boundingBox())!;
    expect(width / height).toBeCloseTo(shape, 2);

    await studio.press('z');
    await studio.goTo(FRAME);
    const frames = [-1, 0, 1].map((step) => readFrame(path, FRAME + step));
    const area = () => studio.layer().evaluate(({ width, height }: HTMLCanvasElement) => width * height);
    await expect.poll(area).toBe(frames[0].length / 3);
    const shown = await studio.pixels();
    const [before, own, after] = frames.map((frame) => errorIn(shown, frame));
    expect(own).toBeLessThan(Math.min(before, after));
  });
}
