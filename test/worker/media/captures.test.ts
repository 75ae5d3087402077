// Files as archives and families have them, and the right result for each.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { StoredClip } from '../../../main/projects/clip-table';
import { exportLosses, openSource } from '../../../worker/media';
import { planarFormat } from '../../../worker/media/ffmpeg/pixel-formats';
import {
  copy,
  decode,
  digest,
  digestsOf,
  framesOf,
  make,
  pattern,
  probe,
  scratchFolder,
  signal,
  tone,
} from '../../support/media';
import { onEachBuild } from './builds';
import { captureMaker, channelsOf, strengthOf, TONES } from './captures';
import { expectSameTimes, frameTimes, soundDelay } from './timing';

const at = scratchFolder();
const capture = captureMaker(at);
const open = (path, interpretation = {}) => openSource({ path, interpretation }, signal);
const streamOf = (path, type) => probe(path).streams.find(({ codec_type }) => codec_type === type);

/** The frames are those that ffmpeg decodes, read whole and from each of `starts`. */
async function expectDecoded(source, ...starts: number[]) {
  const frames = await framesOf(source);
  expect(digest(Buffer.concat(frames))).toBe(digest(decode(source.path, planarFormat(source.layout))));
  for (const from of starts) {
    expect(await digestsOf(source, { from, to: from + 2 })).toEqual(frames.slice(from, from + 2).map(digest));
  }
}

/** When each beep starts, in seconds from the first frame. */
function beepsIn(path) {
  const [samples] = channelsOf(path, 1);
  const start = Number(streamOf(path, 'audio').start_time) - frameTimes(path)[0];
  const beeps: number[] = [];
  samples.forEach((sample, i) => {
    const time = start + i / 48000;
    if (sample > 0.3 && time > (beeps.at(-1) ?? -1) + 0.2) beeps.push(time);
  });
  return beeps;
}

const near = (times: number[]) => times.map((time) => expect.closeTo(time, 1.6));

onEachBuild((name) => {
  const out = (file) => at(`${name}-${file}`);

  test.concurrent('B-frames with times in the order of decoding are neither repeated nor lost', async () => {
    const source = await open(capture('no-reorder-times.mp4'));
    await expectDecoded(source, 10, 17, 23);
    expect([source.frameCount, source.info.frameRate, source.keyFrameFor(17)]).toEqual([25, 25, 10]);
  });

  test.concurrent('two frames of one time move no other', async () => {
    const source = await open(capture('same-time-twice.mkv'));
    await expectDecoded(source, 1, 12, 13);
    expectSameTimes(await copy(source, out('twice.mkv')), source.path);
    expectSameTimes(await copy(source, out('twice.mp4'), 'h264'), source.path, {
      tolerance: name === 'fallback' ? 0.002 : 0.001,
    });
  });

  test.concurrent('fields with no flag are seen, and marked in the export', async () => {
    const source = await open(capture('unflagged-fields.avi'));
    expect(source.info).toMatchObject({
      layout: { scan: 'top-first' },
      warnings: [expect.stringContaining('interlaced')],
    });
    const [frame] = probe(await copy(source, out('fields.mkv')), '-show_frames').frames;
    expect(frame).toMatchObject({ interlaced_frame: 1, top_field_first: 1 });
  });

  test.concurrent('hard pulldown is kept as it is', async () => {
    const source = await open(capture('hard-pulldown.vob'));
    expect(source.info).toMatchObject({
      frameCount: 30,
      layout: { scan: 'top-first' },
      detected: { pulldown: 'hard' },
    });
    const result = await copy(source, out('hard.mp4'), 'h264');
    expect(probe(result).streams).toMatchObject([
      { nb_frames: '30', avg_frame_rate: '30000/1001' },
      { codec_name: 'ac3' },
    ]);
    expect(exportLosses(source, { format: 'h264' })).toEqual([
      expect.stringMatching(/interlaced pictures or AC-3 sound/),
    ]);
  });

  test.concurrent("soft pulldown gives the film's frames at its steady rate", async () => {
    const source = await open(capture('soft-pulldown.vob'));
    expect(source.info).toMatchObject({
      frameRate: 24000 / 1001,
      layout: { scan: 'progressive' },
      detected: { pulldown: 'soft' },
    });
    await expectDecoded(source, 31);
    const video = streamOf(await copy(source, out('soft.mp4'), 'h264'), 'video');
    expect(video).toMatchObject({
      nb_frames: '48',
      r_frame_rate: '24000/1001',
      avg_frame_rate: '24000/1001',
    });
  });

  test.concurrent.each([
    ['joined-scenes.vob', 4, 'h264'],
    ['joined-scenes.vob', 4, 'ffv1'],
    ['clock-jump.mts', 2, 'prores'],
  ])('%s lasts %d seconds, with each beep at its flash in %s', async (file, seconds, format) => {
    const source = await open(capture(file));
    expect(source.info).toMatchObject({
      frameCount: 25 * seconds,
      frameRate: 25,
      duration: expect.closeTo(seconds),
    });
    await expectDecoded(source, 24, 40);
    const result = await copy(source, out(`${file}-${format}`), format);
    expect(beepsIn(result)).toEqual(near(Array.from({ length: seconds }, (_, i) => i + 0.4)));
    expect(Number(probe(result).format.duration)).toBeCloseTo(seconds, 1);
    const part = await copy(source, out(`${file}-${format}-part`), format, { range: { from: 20, to: 45 } });
    expect(beepsIn(part)).toEqual(near([0.6]));
  });

  test.concurrent(
    "a recording that starts between key frames keeps a format-1 project's frame numbers",
    async () => {
      const take = readFileSync(make(out('take.ts'), `${pattern(36)} -c:v mpeg2video -g 12 -q:v 2`));
      writeFileSync(
        out('headless.ts'),
        Buffer.concat([take, take.subarray(188 * Math.floor((0.45 * take.length) / 188))]),
      );
      const stored = await open(out('headless.ts'), StoredClip.shape.interpretation.parse(undefined));
      expect(stored.frameCount).toBeGreaterThan((await open(out('headless.ts'))).frameCount);
      await expectDecoded(stored, 40);
    },
  );

  test.concurrent('a gap in the sound stays one when the sound is converted', async () => {
    const sound = `-f lavfi -i aevalsrc=sin(6000*t)*between(t\\,0.6\\,0.64):s=48000:d=1`;
    const path = make(
      out('gap.mkv'),
      `${pattern(25)} ${sound} -af aselect=not(between(t\\,0.2\\,0.4)) -c:v ffv1 -c:a pcm_s16le`,
    );
    expect(beepsIn(await copy(path, out('gap.mp4'), 'h264'))).toEqual(near([0.6]));
  });

  test.concurrent('sound that starts late is exported in step, and a part before it is whole', async () => {
    const source = await open(capture('late-sound.vob'));
    for (const format of ['h264', 'ffv1']) {
      const result = await copy(source, out(`late-${format}`), format);
      const [{ pts_time }] = probe(result, '-select_streams', 'a', '-show_packets').packets;
      expect(pts_time - frameTimes(result)[0]).toBeCloseTo(8, 1.6);
      const part = await copy(source, out(`early-${format}`), format, { range: { from: 5, to: 10 } });
      expect(frameTimes(part)).toHaveLength(5);
    }
  });

  test.concurrent('MP3 at a rate that mp4 has no place for becomes AAC', async () => {
    const result = await copy(capture('low-rate-mp3.flv'), out('low.mp4'), 'h264');
    expect(streamOf(result, 'audio')).toMatchObject({ codec_name: 'aac', sample_rate: '11025' });
    expect(Math.abs(soundDelay(result, capture('low-rate-mp3.flv')))).toBeLessThan(0.005);
  });

  test.concurrent.each(['h264', 'prores'])(
    'each of eight discrete channels keeps its tone in %s',
    async (format) => {
      const result = await copy(capture('eight-channels.mxf'), out(`eight-${format}`), format);
      expect(streamOf(result, 'audio').channel_layout ?? '').not.toMatch(/\.1|LFE/);
      channelsOf(result, 8).forEach((samples, i) =>
        expect(strengthOf(samples, TONES[i])).toBeGreaterThan(0.3),
      );
    },
  );

  test.concurrent.each(['prores', 'h264', 'ffv1'])(
    'a part in %s starts at its own timecode',
    async (format) => {
      const source = await open(capture('timecode.mov'));
      expect(source.info.timecode).toBe('01:00:00:00');
      const part = await copy(source, out(`part-${format}`), format, { range: { from: 12, to: 24 } });
      expect(new Set(JSON.stringify(probe(part)).match(/(?<=timecode":")[^"]*/gi))).toEqual(
        new Set(['01:00:00:12']),
      );
      if (format === 'prores') expect(streamOf(part, 'data').tags.reel_name).toBe('A001');
    },
  );

  test.concurrent('a clean aperture is named as lost', async () => {
    const source = await open(capture('clean-aperture.mov'));
    expect(source.layout).toMatchObject({ width: 96, height: 64 });
    expect(exportLosses(source, { format: 'ffv1' })).toEqual([
      expect.stringContaining('clean aperture of 80×56'),
    ]);
    await expectDecoded(source);
  });

  test.concurrent('dropped frames get files of their own in a folder', async () => {
    const folder = await copy(capture('dropped-frames.avi'), out('dropped'), 'png');
    const files = readdirSync(folder).map((file) => digest(readFileSync(`${folder}/${file}`)));
    expect([files.length, new Set(files).size, new Set(files.slice(9, 15)).size]).toEqual([30, 25, 1]);
    const part = await copy(capture('dropped-frames.avi'), out('dropped-part'), 'png', {
      range: { from: 10, to: 11 },
    });
    expect(readdirSync(part)).toEqual(['0000015.png']);
  });

  test.concurrent('an AVI file that ends in dropped frames is whole', async () => {
    expect((await open(capture('dropped-at-end.avi'))).info).toMatchObject({ frameCount: 10, warnings: [] });
  });

  test.concurrent.each([
    ['short.avi', '-c:v mpeg4 -bf 2 -c:a mp3'],
    ['short.mp4', '-c:v libx264 -pix_fmt yuv420p -g 12 -movflags faststart'],
    ['short.mkv', '-c:v ffv1 -c:a flac'],
    ['short.flv', '-c:a mp3 -ar 44100'],
  ])('%s, cut short, opens as far as it goes, with a warning', async (file, flags) => {
    const bytes = readFileSync(make(out(file), `${pattern(100)} ${tone(4)} ${flags}`));
    writeFileSync(out(file), bytes.subarray(0, bytes.length >> 1));
    const source = await open(out(file));
    expect(source.info.warnings).toEqual([expect.stringMatching(/cut short.* \d+ frames/)]);
    expect(source.frameCount).toBe(frameTimes(out(file)).length);
    expect(frameTimes(await copy(source, out(`${file}.mp4`), 'h264'))).toHaveLength(source.frameCount);
  });

  test.concurrent('another rate retimes the frames, and the sound with them', async () => {
    const source = await open(capture('clock-jump.mts'), { rate: { num: 20, den: 1 } });
    const result = await copy(source, out('slow.mov'), 'prores');
    expect(streamOf(result, 'video')).toMatchObject({ nb_frames: '50', avg_frame_rate: '20/1' });
    expect(beepsIn(result)).toEqual(near([0.5, 1.75]));
    expect(exportLosses(source, { format: 'prores' })).toEqual([expect.stringContaining('80.0 %')]);
  });

  test.concurrent(
    "the user's scan and shape overrule the file's, in the export and in the cache's key",
    async () => {
      const path = capture('unflagged-fields.avi');
      const source = await open(path, { scan: 'bottom-first', aspect: { num: 16, den: 9 } });
      expect(source.info).toMatchObject({
        pixelAspect: 4 / 3,
        warnings: [],
        detected: { scan: 'top-first', pixelAspect: 1 },
      });
      const result = await copy(source, out('told.mp4'), 'h264');
      expect(streamOf(result, 'video').display_aspect_ratio).toBe('16:9');
      expect(probe(result, '-show_frames').frames[0]).toMatchObject({
        interlaced_frame: 1,
        top_field_first: 0,
      });
      expect(source.fingerprint).not.toBe((await open(path)).fingerprint);
    },
  );
});
