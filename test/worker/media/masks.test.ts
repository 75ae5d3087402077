import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { countPixels, NO_RUNS, runsOf, union } from '../../../common/masks/runs';
import { openMaskFile, openSource, writeMaskTrack } from '../../../worker/media';
import { make, pattern, scratchFolder, signal, whole } from '../../support/media';
import { onEachBuild } from './builds';

const at = scratchFolder();
const [WIDTH, HEIGHT] = [48, 32];
const inSquare = (i) => i % WIDTH >= 16 && i % WIDTH < 32 && i >= 8 * WIDTH && i < 16 * WIDTH;
const SQUARE = runsOf(new Uint8Array(WIDTH * HEIGHT).map((_, i) => (inSquare(i) ? 255 : 0)));
const [BLACK, WHITE, RED, CLEAR] = ['000000ff', 'ffffffff', 'ff0000ff', 'ffffff00'];
let clip;

beforeAll(async () => {
  clip = await openSource(make(at('clip.mkv'), `${pattern(3, `${WIDTH}x${HEIGHT}`)} -c:v ffv1`), signal);
});

function paint(file, flags, colour = WHITE, ground = BLACK) {
  const pixels = Array.from({ length: WIDTH * HEIGHT }, (_, i) => (inSquare(i) ? colour : ground));
  writeFileSync(at('paint.raw'), Buffer.from(pixels.join(''), 'hex'));
  return make(
    at(file),
    `-stream_loop 2 -f rawvideo -pix_fmt rgba -s ${WIDTH}x${HEIGHT} -i $ -frames 1 ${flags}`,
    at('paint.raw'),
  );
}

async function runsIn(path, range = whole(clip), options = {}) {
  const all = [];
  for await (const runs of (await openMaskFile(path, clip, signal, options)).read(range, signal))
    all.push(runs);
  return all;
}

onEachBuild((name) => {
  test.concurrent.each([
    ['grey.png', '-pix_fmt gray'],
    ['deep.tif', '-pix_fmt gray16le'],
    ['one-bit.png', '-pix_fmt monob'],
    ['palette.png', '-vf split[a][b];[a]palettegen[p];[b][p]paletteuse'],
    ['opaque.png', '-pix_fmt rgba'],
    ['red.png', '-pix_fmt rgb24', RED],
    ['black-on-clear.png', '-pix_fmt rgba', BLACK, CLEAR],
    ['grey-on-clear.png', '-pix_fmt ya8', WHITE, CLEAR],
    ['labels.png', '-pix_fmt gray', '010101ff'],
    ['deep-labels.png', '-vf format=gray16be,lut=y=gt(val\\,0)'],
    ['dark-palette.png', '-vf split[a][b];[a]palettegen[p];[b][p]paletteuse', '400000ff'],
    ['labels.mkv', '-frames 3 -c:v ffv1 -pix_fmt gray', '020202ff'],
    ['dim.jpg', '-q 8', '505050ff'],
    ['photo.jpg', '-q 8'],
    ['lossy.mp4', '-frames 3 -pix_fmt yuv420p'],
  ])('reads %s', async (file, flags, ...colours) => {
    expect(await runsIn(paint(`${name}-${file}`, flags, ...colours))).toEqual([SQUARE, SQUARE, SQUARE]);
  });

  test('the pictures of a folder may each be of another kind', async () => {
    mkdirSync(at(name));
    paint(`${name}/9.png`, '-pix_fmt monob', BLACK);
    paint(`${name}/10.png`, '-pix_fmt rgb24', RED);
    paint(`${name}/11.png`, '-pix_fmt rgba', BLACK, CLEAR);
    expect(await runsIn(at(name))).toEqual([NO_RUNS, SQUARE, SQUARE]);
  });

  test.concurrent.each(['.mkv', '.png', ''])('masks written as "%s" read back', async (extension) => {
    const masks = [SQUARE, NO_RUNS, Uint32Array.of(0, 1, 47, 2, WIDTH * HEIGHT - 1, 1)];
    async function* track() {
      yield* masks;
    }
    const output = { path: at(`${name}-written${extension}`), overwrite: false };
    const written = await writeMaskTrack({ source: clip, range: whole(clip), output }, track(), signal);
    expect(written).toEqual({ frames: 3, pixels: countPixels(SQUARE) + 4 });
    expect(await runsIn(output.path)).toEqual(
      extension === '.png' ? masks.map(() => masks.reduce(union)) : masks,
    );
  });
});

test('a picture is read by what it holds, not by its name', async () => {
  copyFileSync(paint('really.jpg', '-q 2'), at('100%d.png'));
  expect(await runsIn(at('100%d.png'), { from: 2, to: 3 })).toEqual([SQUARE]);
});

test('a mask that does not fit is refused with both figures', async () => {
  await expect(runsIn(make(at('large.png'), pattern(1)))).rejects.toMatchObject({
    code: 'bad-mask',
    message: 'The mask "large.png" is 96×64, but the clip is 48×32.',
  });
  await expect(runsIn(paint('short.mkv', '-frames 2 -c:v ffv1'))).rejects.toThrow(
    'The mask "short.mkv" has 2 frames, but the clip has 3.',
  );
});

test.each([
  ['marks nothing', BLACK, BLACK],
  ['may be inverted', BLACK, WHITE],
  ['read as labels', '010101ff', BLACK],
])('a mask gets the warning "%s"', async (warning, ...colours) => {
  const mask = await openMaskFile(paint(`${warning}.png`, '-pix_fmt gray', ...colours), clip, signal);
  expect(mask.warnings).toEqual([expect.stringContaining(warning)]);
});

test('a faint frame, or a wholly damaged one, makes a mask neither labels nor inverted', async () => {
  mkdirSync(at('mixed'));
  paint('mixed/0.png', '', WHITE, WHITE);
  paint('mixed/1.png', '', '202020ff');
  paint('mixed/2.png', '');
  expect((await openMaskFile(at('mixed'), clip, signal)).warnings).toEqual([]);
  expect((await runsIn(at('mixed'))).slice(1)).toEqual([NO_RUNS, SQUARE]);
});

test('a folder of masks may leave out the frames that have no damage', async () => {
  mkdirSync(at('sparse'));
  for (const frame of [0, 1, 3]) paint(`sparse/${frame}.png`, '');
  const longer = { ...clip, frameCount: 4 };
  const masks = (await openMaskFile(at('sparse'), longer, signal)).read({ from: 1, to: 4 }, signal);
  expect(await Array.fromAsync(masks)).toEqual([SQUARE, NO_RUNS, SQUARE]);
});

test('a mask of the same shape is scaled on request, and loses no thin line', async () => {
  const first = { from: 0, to: 1 };
  const small = paint('small.png', '-vf scale=24:16:flags=neighbor');
  await expect(runsIn(small)).rejects.toMatchObject({ remedy: 'scale-mask' });
  expect(await runsIn(small, first, { scale: true })).toEqual([SQUARE]);
  const line = make(at('line.png'), '-f lavfi -i color=s=192x128,format=gray,geq=255*eq(X\\,41) -frames 1');
  expect((await runsIn(line, first, { scale: true })).map(countPixels)).toEqual([HEIGHT]);
  await expect(runsIn(paint('wide.png', '-s 64x32'), first, { scale: true })).rejects.toThrow(
    'cannot be scaled',
  );
});
