import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rasterise } from '../../../common/masks/rasterise';
import { countPixels } from '../../../common/masks/runs';
import { jobHandlers } from '../../../worker/jobs';
import { damageTrack } from '../../../worker/jobs/damage';
import { makeClip } from '../../main/support/clips';
import { scratchFolder } from '../../main/support/folders';
import { speck } from '../../main/support/masks';

const SIZE = { width: 64, height: 48 };
const context = { signal: new AbortController().signal, update: () => {} };
const square = (x) => ({ kind: 'rectangle', x, y: 20, width: 6, height: 6 });

test('masks come back from a file as they went in, with one mask for damage that stands still', async () => {
  const folder = scratchFolder();
  const [source, path] = [makeClip(folder, 'clip.mkv'), join(folder, 'masks.mkv')];
  const masks = [
    speck('a', 0, { frames: { from: 1, to: 5 } }),
    speck('b', 5, { shape: square(3) }),
    speck('c', 9),
  ];
  const written = await jobHandlers.writeMasks(
    { source, masks, output: { path, overwrite: false } },
    context,
  );
  expect(written).toEqual({ frames: 12, pixels: 6 * 36 });

  const read = await jobHandlers.readMasks({ source, maskFile: path }, context);
  expect(read.map(({ frames }) => frames)).toEqual(masks.map(({ frames }) => frames));
  for (let frame = 0; frame < 12; frame++)
    expect(rasterise(read, frame, SIZE)).toEqual(rasterise(masks, frame, SIZE));
});

test('protection wins over damage from other tracks too', async () => {
  const other = damageTrack(SIZE, [speck('found', 0, { frames: { from: 0, to: 2 } })]);
  const masks = [
    speck('painted', 0, { shape: square(3) }),
    speck('keep', 1, { role: 'protect', shape: square(23) }),
  ];
  const counts = [];
  for await (const runs of damageTrack(SIZE, masks, [other]).read({ from: 0, to: 3 }, context.signal)) {
    counts.push(countPixels(runs));
  }
  expect(counts).toEqual([72, 18, 0]);
});
