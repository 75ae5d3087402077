import { copyFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Mask } from '../../../common/masks/mask';
import { DetectSettings, RestoreSettings } from '../../../common/settings';
import { writeFootage } from '../../../worker/media';
import { sampleFootage } from '../../../worker/sample';
import { viewerHandlers } from '../../../worker/viewer';
import { decode, ffmpeg, make, meanError, pattern, scratchFolder, signal } from '../../support/media';

const at = scratchFolder();
const lifetime = new AbortController();
const viewer = viewerHandlers(lifetime.signal);
const call = { signal, update: () => undefined };
afterAll(() => lifetime.abort());

const show = (source, frame = 0, shrink = 1) => viewer.frame({ source, frame, shrink }, call);
const source = at('clip.mkv');
const FRAME = 96 * 64 * 4;
let truth;
const trueFrame = (index) => truth.subarray(index * FRAME, (index + 1) * FRAME);

beforeAll(() => {
  make(source, `${pattern(60)} -c:v libx264rgb -pix_fmt rgb24 -g 20`);
  truth = decode(source, 'rgba');
});

test('shows exactly the frame asked for, in any order', async () => {
  for (const frame of [45, 44, 43, 3, 4, 59, 0, 20, 19]) {
    expect(meanError((await show(source, frame)).rgba, trueFrame(frame))).toBe(0);
  }
  await expect(show(source, 60)).rejects.toMatchObject({ code: 'bad-input' });
});

describe('colour', () => {
  const orange = (name, format, matrix, range) => {
    const tags = `-colorspace ${matrix} -color_range ${range}`;
    const convert = `scale=out_color_matrix=${matrix.replace('nc', '')}:out_range=${range},format=${format}`;
    return make(
      at(`${name}.mkv`),
      `-f lavfi -i color=0xe07020:s=36x20,format=rgb24 -frames 1 -vf ${convert} ${tags} -c:v ffv1`,
    );
  };

  test.each([
    ['yuv420p', 'smpte170m', 'tv'],
    ['yuv411p', 'bt709', 'pc'],
    ['yuv422p10le', 'bt709', 'tv'],
    ['yuv444p16le', 'bt2020nc', 'tv'],
  ])('%s in %s, %s range', async (format, matrix, range) => {
    const { rgba } = await show(orange(format, format, matrix, range));
    expect(meanError(rgba, Buffer.alloc(rgba.length, Buffer.of(0xe0, 0x70, 0x20, 255)))).toBeLessThan(2);
  });

  test.each([
    ['smpte2084', 0.58],
    ['arib-std-b67', 0.75],
  ])('paper white in %s is shown nearly white, with room above it', async (transfer, level) => {
    const ramp = `nullsrc=s=32x16,format=yuv444p,geq=lum=16+219*if(lt(X\\,16)\\,${level}\\,1):cb=128:cr=128`;
    const path = make(
      at(`${transfer}.mkv`),
      `-f lavfi -i ${ramp} -frames 1 -color_trc ${transfer} -c:v ffv1`,
    );
    const { rgba } = await show(path);
    expect(rgba[0]).toBeGreaterThan(215);
    expect(rgba[4 * 31]).toBeGreaterThan(rgba[0] + 10);
  });
});

test('shrinks by averaging, and keeps the last partial block', async () => {
  const half = ffmpeg(
    '-i $ -frames 1 -vf scale=48:32:flags=area+accurate_rnd+full_chroma_int+full_chroma_inp -pix_fmt rgba -f rawvideo -',
    source,
  );
  expect(meanError((await show(source, 0, 2)).rgba, half)).toBeLessThan(1);
  expect(await show(source, 0, 5)).toMatchObject({ width: 20, height: 13 });
});

test('each thumbnail of a burst shows its own frame, and a cancelled one holds up no other', async () => {
  const cancelled = new AbortController();
  const dropped = viewer.thumbnail({ source, frame: 9, height: 64 }, { ...call, signal: cancelled.signal });
  const frames = [57, 2, 21, 2];
  const pictures = frames.map((frame) => viewer.thumbnail({ source, frame, height: 64 }, call));
  cancelled.abort();
  await expect(dropped).rejects.toThrow();
  for (const [i, { rgba }] of (await Promise.all(pictures)).entries()) {
    expect(meanError(rgba, trueFrame(frames[i]))).toBe(0);
  }
  expect(await viewer.thumbnail({ source, frame: 0, height: 16 }, call)).toMatchObject({
    width: 24,
    height: 16,
  });
});

test('notices a file that is replaced', async () => {
  const path = at('changing.mkv');
  copyFileSync(source, path);
  await show(path);
  make(path, `${pattern(3, '32x32')} -c:v ffv1`);
  expect(await show(path)).toMatchObject({ width: 32 });
  expect(await viewer.timestamps({ source: path }, call)).toEqual([0, 0.04, 0.08]);
});

test('previews the repair of a speck, and then lists its frame as restored', async () => {
  const speck = "drawbox=x=40:y=30:w=5:h=5:c=white:t=fill:enable='eq(n,4)'";
  const path = make(at('speck.mkv'), `-f lavfi -i color=0x406080:s=96x64:d=0.4 -vf ${speck} -c:v ffv1`);
  const shape = { kind: 'rectangle', x: 38, y: 28, width: 9, height: 9 };
  const masks = [Mask.parse({ id: 'a', order: 0, role: 'damage', shape, frames: { from: 4, to: 5 } })];
  await viewer.holdMasks({ put: masks, remove: [] }, call);
  const input = {
    source: path,
    settings: RestoreSettings.parse({}),
    cacheFolder: at('cache'),
    range: { from: 3, to: 5 },
  };
  expect(await viewer.restored(input, call)).toEqual([]);

  const repairs = [];
  await viewer.repair(input, { signal, update: (repair) => repairs.push(repair) });
  expect(repairs.map(({ frame, pieces }) => [frame, pieces.length])).toEqual([
    [3, 0],
    [4, 2],
  ]);
  const background = (await show(path, 0)).rgba.subarray(0, 4);
  for (const { rgba } of repairs[1].pieces)
    expect(meanError(rgba, Buffer.alloc(rgba.length, background))).toBeLessThan(0.1);
  expect(await viewer.restored(input, call)).toEqual([{ from: 4, to: 5 }]);
});

test('finds dust in the frame asked for', async () => {
  const output = { path: at('sample.mkv'), overwrite: false };
  await writeFootage(
    sampleFootage({ frameCount: 5 }),
    { frameRate: 24, settings: { format: 'ffv1' }, output },
    signal,
  );
  const settings = DetectSettings.parse({ find: ['dust'] });
  const found = await viewer.findings({ source: output.path, frame: 2, masks: [], settings }, call);
  expect(found.length).toBeGreaterThan(0);
  for (const mask of found) expect(mask.frames).toEqual({ from: 2, to: 3 });
});
