// What an export keeps of the pictures.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportClip, exportLosses, openSource } from '../../../worker/media';
import {
  copy,
  decode,
  digest,
  digestsOf,
  ffmpeg,
  framesOf,
  make,
  meanError,
  pattern,
  probe,
  scratchFolder,
  signal,
  whole,
} from '../../support/media';
import { onEachBuild } from './builds';

const at = scratchFolder();
const videoOf = (path) => probe(path).streams[0];
const colourOf = ({ color_range, color_space, color_primaries, color_transfer }) => [
  color_range ?? 'tv',
  color_space,
  color_primaries,
  color_transfer,
];
const noise = (format, size, frames = 2) => {
  const random = `-f lavfi -i anoisesrc=d=2:seed=7 -f s16le`;
  return make(
    at(`${format}-${size}.nut`),
    `-f rawvideo -pix_fmt ${format} -s ${size} -i $ -frames ${frames} -c copy`,
    make(at('noise.raw'), random),
  );
};

onEachBuild((name) => {
  const out = (file) => at(`${name}-${file}`);

  test.concurrent.each([
    ['bgr0', '34x18', 'bgr0'],
    ['bgra', '34x18', 'bgra'],
    ['rgb48be', '34x18', 'gbrp16le'],
    ['gray', '1x1', 'gray'],
    ['gray16le', '33x17', 'gray16le'],
    ['yuv420p', '35x19', 'yuv420p'],
    ['yuv420p', '34x18', 'yuv420p'],
    ['yuv411p', '40x16', 'yuv411p'],
    ['uyvy422', '36x18', 'yuv422p'],
    ['yuva444p16le', '32x16', 'yuva444p16le'],
  ])('FFV1 keeps every sample of %s at %s', async (format, size, stored) => {
    const source = noise(format, size);
    const result = await copy(source, out(`${format}-${size}.mkv`));
    expect(videoOf(result).pix_fmt).toBe(stored);
    const compared = format === 'bgr0' ? 'rgb24' : format;
    expect(digest(decode(result, compared))).toBe(digest(decode(source, compared)));
  });

  test.concurrent.each([
    ['png', 'rgba'],
    ['tiff', 'rgb48le'],
    ['dpx', 'gbrp10le'],
  ])('a folder of %s keeps every sample of %s, and is numbered by frame', async (format, pixels) => {
    const source = await openSource(
      make(out(`${format}.nut`), `${pattern(4)} -c:v rawvideo -pix_fmt ${pixels}`),
      signal,
    );
    const range = { from: 2, to: 4 };
    const folder = await copy(source, out(`${format} %d`), format, { range });
    expect(readdirSync(folder)).toEqual([`0000002.${format}`, `0000003.${format}`]);
    expect(await digestsOf(await openSource(folder, signal))).toEqual(await digestsOf(source, range));
  });

  test.concurrent.each(['h264', 'hevc', 'prores', 'ffv1'])(
    '%s keeps depth, colour and pixel shape',
    async (format) => {
      const tags = '-color_range tv -colorspace bt2020nc -color_primaries bt2020 -color_trc arib-std-b67';
      const source = make(
        out(`hlg-${format}.mkv`),
        `${pattern(2)} -vf setsar=16/15 -pix_fmt yuv420p10le ${tags} -c:v ffv1`,
      );
      const result = await copy(source, out(`hlg-${format}`), format);
      const video = videoOf(result);
      expect(colourOf(video)).toEqual(['tv', 'bt2020nc', 'bt2020', 'arib-std-b67']);
      expect(video).toMatchObject({ sample_aspect_ratio: '16:15', pix_fmt: expect.stringContaining('p10') });
      expect(meanError(decode(result, 'yuv420p'), decode(source, 'yuv420p'))).toBeLessThan(5);
    },
  );

  test.concurrent.each([
    ['h264', 'tff'],
    ['prores', 'bff'],
    ['ffv1', 'bff'],
  ])('%s stays interlaced, %s', async (format, order) => {
    const source = make(
      out(`${format}.mpg`),
      `${pattern(4)} -vf setfield=${order} -flags +ildct+ilme -c:v mpeg2video`,
    );
    const result = await copy(source, out(`${format}-${order}`), format);
    const [frame] = probe(result, '-show_frames').frames;
    expect(frame).toMatchObject({ interlaced_frame: 1, top_field_first: Number(order === 'tff') });
  });

  test.concurrent.each([
    ['rgb24', 'png'],
    ['yuvj420p', 'mjpeg'],
    ['gray', 'png'],
  ])('H.264 and ProRes from %s look as the source does', async (pixels, codec) => {
    const colour = pixels === 'gray' ? '0x202020' : '0xd04020';
    const source = make(
      out(`${pixels}.mov`),
      `-f lavfi -i color=${colour}:s=32x32:d=0.08 -pix_fmt ${pixels} -c:v ${codec}`,
    );
    for (const format of ['h264', 'prores']) {
      const result = await copy(source, out(`${pixels}-${format}`), format);
      expect(meanError(decode(result, 'rgb24'), decode(source, 'rgb24'))).toBeLessThan(2.5);
    }
  });

  test('an odd size is padded with its own edge, and that is said first', async () => {
    const source = await openSource(noise('yuv420p', '35x19'), signal);
    const settings = { format: 'h264', crf: 0 };
    expect(exportLosses(source, settings)).toEqual([
      'The picture is padded from 35×19 to 36×20, as H.264 demands.',
    ]);
    const output = { path: out('odd.mp4'), overwrite: false };
    await exportClip(
      { source, range: whole(source), settings, output },
      source.read(whole(source), signal),
      signal,
    );
    const [[before], padded] = [await framesOf(source), decode(output.path, 'yuv420p')];
    const expected = Buffer.alloc(36 * 20).map(
      (_, i) => before[Math.min(18, Math.floor(i / 36)) * 35 + Math.min(34, i % 36)],
    );
    expect(meanError(padded.subarray(0, 36 * 20), expected)).toBe(0);
  });
});

test('a comparison has the source on the left and the repair on the right', async () => {
  const source = await openSource(make(at('before.mkv'), `${pattern(3)} -c:v ffv1 -pix_fmt yuv420p`), signal);
  async function* blank() {
    for (let i = 0; i < 3; i++) yield new Uint8Array(96 * 64 * 1.5).fill(128);
  }
  const output = { path: at('comparison.mp4'), overwrite: false };
  await exportClip(
    { source, range: whole(source), settings: { format: 'comparison', crf: 0 }, output },
    blank(),
    signal,
  );
  const half = (x) => ffmpeg(`-i $ -vf crop=96:64:${x}:0 -f rawvideo -`, output.path);
  expect(digest(half(0))).toBe(digest(decode(source.path, 'yuv420p')));
  expect(new Set(half(96))).toEqual(new Set([128]));
});

test('HEVC keeps HDR10 metadata, and H.264 says that it cannot', async () => {
  const hdr =
    'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=900,300';
  const flags = `-pix_fmt yuv420p10le -color_trc smpte2084 -c:v libx265 -x265-params log-level=none:transfer=smpte2084:${hdr}`;
  const source = await openSource(make(at('hdr10.mp4'), `${pattern(2)} ${flags}`), signal);
  const metadata = (path) =>
    probe(path, '-show_frames').frames[0].side_data_list.filter((data) =>
      /Mastering|light/.test(data.side_data_type),
    );
  expect(metadata(source.path)).toHaveLength(2);
  expect(metadata(await copy(source, at('hdr10-out.mp4'), 'hevc'))).toEqual(metadata(source.path));
  expect(exportLosses(source, { format: 'hevc' })).toEqual([]);
  expect(exportLosses(source, { format: 'h264' })).toEqual([
    expect.stringContaining('HDR10'),
    expect.stringContaining('10-bit H.264 or HDR'),
  ]);
});

test('names each thing that a format cannot keep of the pictures', async () => {
  const source = await openSource(noise('yuva444p16le', '32x16'), signal);
  expect(exportLosses(source, { format: 'ffv1' })).toEqual([]);
  expect(exportLosses(source, { format: 'h264' })).toEqual([
    'H.264 keeps 10 of the 16 bits of each sample.',
    'Colour detail is reduced from 4:4:4 to 4:2:0.',
    'H.264 has no transparency, so the alpha channel is left out.',
    'Some players refuse or misplay 10-bit H.264. The share format plays anywhere.',
  ]);
});
