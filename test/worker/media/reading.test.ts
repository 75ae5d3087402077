import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  utimesSync,
  writeFileSync,
  renameSync,
} from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openSource } from '../../../worker/media';
import { planarFormat } from '../../../worker/media/ffmpeg/pixel-formats';
import {
  decode,
  digest,
  digestsOf,
  ffmpeg,
  framesOf,
  make,
  pattern,
  probe,
  scratchFolder,
  signal,
} from '../../support/media';
import { onEachBuild, ownDecoding } from './builds';

const at = scratchFolder();
const VARIABLE = '-vf settb=1/1000,setpts=N*40+N*N -vsync 0 -enc_time_base 1:1000';

/** Compares a whole read with ffmpeg's own, and then ranges with the whole. */
async function expectExact(path, count, starts = [13, count - 2]) {
  const source = await openSource(path, signal);
  expect(source.frameCount).toBe(count);
  const ranges = starts.map((from) => ({ from, to: Math.min(count, from + 3) }));
  const [frames, ...parts] = await Promise.all([
    framesOf(source),
    ...ranges.map((range) => digestsOf(source, range)),
  ]);
  const { pixelFormat } = source.media.picture;
  expect(digest(Buffer.concat(frames))).toBe(
    digest(
      await ownDecoding(path, pixelFormat.startsWith('yuvj') ? pixelFormat : planarFormat(source.layout)),
    ),
  );
  expect(parts).toEqual(ranges.map(({ from, to }) => frames.slice(from, to).map(digest)));
  return source;
}

onEachBuild((name) => {
  test.concurrent.each([
    ['open-gop.mp4', '-c:v libx264 -pix_fmt yuv420p -x264-params keyint=7:open-gop=1:b-adapt=0:bframes=3'],
    ['variable.mkv', `${VARIABLE} -c:v libx264 -g 8`],
    ['hevc.mp4', '-c:v libx265 -pix_fmt yuv420p10le -x265-params keyint=8:log-level=none'],
    ['broadcast.ts', '-c:v libx264 -pix_fmt yuv420p -g 6'],
    ['dvd.vob', '-c:v mpeg2video -g 6 -bf 2'],
    ['untimed.avi', '-c:v mpeg4 -g 6 -bf 2'],
    ['bare.h264', '-c:v libx264 -g 6'],
    ['prores.mov', '-c:v prores_ks'],
    ['mjpeg.avi', '-c:v mjpeg -pix_fmt yuvj422p'],
    ['raw.y4m', '-pix_fmt yuv420p'],
  ])('any range of %s is exact', async (file, flags) => {
    await expectExact(make(at(`${name}-${file}`), `${pattern(30)} ${flags}`), 30);
  });

  test('an edit list hides the frames before a cut', async () => {
    const uncut = make(at(`${name}-uncut.mp4`), `${pattern(30)} -c:v libx264 -g 12`);
    await expectExact(make(at(`${name}-cut.mp4`), '-ss 0.2 -i $ -c copy', uncut), 25, [0, 9]);
  });

  test('a folder is read in natural order, whatever else it holds', async () => {
    const folder = at(`${name} 100%d`);
    mkdirSync(folder);
    const clip = make(at(`${name}-stills.nut`), `${pattern(11)} -c:v rawvideo -pix_fmt rgb48le`);
    ffmpeg('-i $ $', clip, `${folder.replace('%', '%%')}/scan %d.tif`);
    writeFileSync(`${folder}/notes.txt`, 'Reel 2');
    writeFileSync(`${folder}/._scan 1.tif`, 'What a Mac leaves on a memory stick');
    const source = await openSource(folder, signal);
    expect(digest(Buffer.concat(await framesOf(source)))).toBe(digest(decode(clip, 'gbrp16le')));
    expect(await digestsOf(source, { from: 9, to: 11 })).toEqual((await digestsOf(source)).slice(9));

    make(at('small.tif'), `${pattern(1, '48x32')}`);
    renameSync(at('small.tif'), `${folder}/scan 7.tif`);
    await expect(framesOf(source)).rejects.toThrow('"scan 7.tif" is 48×32, but "scan 1.tif" is 96×64.');
    writeFileSync(`${folder}/scan 3.tif`, 'II*\0 and no more');
    await expect(framesOf(source)).rejects.toThrow('"scan 3.tif" is damaged');
  });
});

test('DV is interlaced and anamorphic, though only its frames say so', async () => {
  const path = make(at('tape.dv'), `${pattern(3, '720x576')} -vf setfield=bff -pix_fmt yuv420p -aspect 16:9`);
  const { info } = await expectExact(path, 3, [1]);
  expect(info.layout.scan).toBe('bottom-first');
  expect(info.pixelAspect).toBeCloseTo(64 / 45);
});

test('recordings joined byte for byte are one clip, though their clock starts again', async () => {
  const take = readFileSync(make(at('take.ts'), `${pattern(15)} -c:v mpeg2video -g 5`));
  writeFileSync(at('joined.ts'), Buffer.concat([take, take]));
  const { timestamps } = await expectExact(at('joined.ts'), 30, [17]);
  expect(timestamps[29]).toBeCloseTo(29 / 25);
});

test('a frame that cannot be decoded repeats the one before, and moves no other', async () => {
  const path = make(at('broken.mov'), `${pattern(8)} -c:v png`);
  const good = await digestsOf(await openSource(path, signal));
  const { pos, size } = probe(path, '-show_packets').packets[4];
  writeFileSync(path, readFileSync(path).fill(0, Number(pos), Number(pos) + Number(size)));
  const source = await openSource(path, signal);
  const expected = good.map((frame, i) => (i === 4 ? good[3] : frame));
  expect(await digestsOf(source)).toEqual(expected);
  expect(await digestsOf(source, { from: 4, to: 6 })).toEqual(expected.slice(4, 6));
});

describe('orientation', () => {
  const ONE = 65536;
  test.concurrent.each([
    ['a quarter turn', [0, ONE, -ONE, 0], 'transpose=clock'],
    ['three quarters', [0, -ONE, ONE, 0], 'transpose=cclock'],
    ['a half turn', [-ONE, 0, 0, -ONE], 'hflip,vflip'],
    ['a mirror', [-ONE, 0, 0, ONE], 'hflip'],
  ])('%s is applied', async (title, matrix, filter) => {
    const path = make(at(`${title}.mov`), `${pattern(1)} -vf setsar=2 -c:v libx264 -pix_fmt yuv420p`);
    const expected = ffmpeg(`-i $ -vf ${filter} -f rawvideo -`, path);
    const bytes = readFileSync(path);
    [0, 4, 12, 16].forEach((offset, i) => bytes.writeInt32BE(matrix[i], bytes.indexOf('tkhd') + 44 + offset));
    writeFileSync(path, bytes);
    const source = await openSource(path, signal);
    expect(await digestsOf(source)).toEqual([digest(expected)]);
    expect([source.layout.width, source.info.pixelAspect]).toEqual(matrix[0] ? [96, 2] : [64, 0.5]);
  });
});

test('frames are the same through a plain pipe, where no socket can be made', async () => {
  const source = await openSource(make(at('piped.mkv'), `${pattern(40, '322x202')} -c:v ffv1`), signal);
  const direct = await digestsOf(source);
  vi.stubEnv('TMPDIR', at('nowhere'));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await digestsOf(source)).toEqual(direct);
});

test('a large file is read through only once, unless what was remembered is damaged', async () => {
  const path = make(at('large.y4m'), '-f lavfi -i testsrc=s=1024x1024:d=0.48 -pix_fmt yuv444p');
  vi.stubEnv('LACUNA_HOME', at('home'));
  onTestFinished(() => void vi.unstubAllEnvs());
  utimesSync(path, 1, 1);
  const { info } = await openSource(path, signal);
  const bytes = readFileSync(path);
  // With the same size and time, only a probe could tell that this is no video.
  writeFileSync(path, bytes.fill(0));
  utimesSync(path, 1, 1);
  expect((await openSource(path, signal)).info).toEqual(info);
  for (const name of readdirSync(at('home', 'probes'))) writeFileSync(at('home', 'probes', name), 'damaged');
  await expect(openSource(path, signal)).rejects.toMatchObject({ code: 'unreadable' });
});

test.each([
  ['small', 2],
  ['large', 12],
])('the fingerprint of a %s file is that of a copy, until one sample of it changes', async (name, frames) => {
  const fingerprint = async (path) => (await openSource(path, signal)).fingerprint;
  const path = make(at(`${name}-own.y4m`), `-f lavfi -i color=s=1200x1200 -frames ${frames}`);
  const first = await fingerprint(path);
  copyFileSync(path, at(`${name}-copy.y4m`));
  expect(await fingerprint(at(`${name}-copy.y4m`))).toBe(first);
  const bytes = readFileSync(path);
  bytes[100_000]++;
  writeFileSync(path, bytes);
  expect(await fingerprint(path)).not.toBe(first);
});
