// What an export keeps besides the pictures: times, sound, subtitles, chapters and metadata.
import { writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { exportLosses, openSource } from '../../../worker/media';
import {
  copy,
  digest,
  digestsOf,
  ffmpeg,
  make,
  meanError,
  pattern,
  probe,
  scratchFolder,
  signal,
  tone,
} from '../../support/media';
import { onEachBuild } from './builds';
import { expectSameTimes, soundDelay } from './timing';

const at = scratchFolder();
const packetsOf = (path) => digest(ffmpeg('-i $ -map 0:a:0 -c copy -f data -', path));
const samplesOf = (path) =>
  new Int16Array(Uint8Array.from(ffmpeg('-i $ -map 0:a:0 -f s16le -', path)).buffer);

beforeAll(() => {
  writeFileSync(
    at('words.srt'),
    '1\n00:00:00,100 --> 00:00:00,300\nGrüße\n\n2\n00:00:00,900 --> 00:00:01,100\nLater\n',
  );
  const chapter = (start, title) =>
    `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${start + 600}\ntitle=${title}\n`;
  writeFileSync(
    at('tags.txt'),
    `;FFMETADATA1\ntitle=Сва́дьба\nreel=7\n${chapter(0, 'Church')}${chapter(600, 'Dance')}`,
  );
  const inputs = `${pattern(30)} ${tone(1.2)} ${tone(1.2, 44100)} -i $ -i $ -map 0 -map 1 -map 2 -map 3 -map_metadata 4`;
  const codecs =
    '-c:v ffv1 -pix_fmt yuv420p -c:a:0 ac3 -ac:a:0 6 -c:a:1 pcm_s16le -c:s srt -metadata:s:a:1 language=deu';
  make(at('rich.mkv'), `${inputs} ${codecs}`, at('words.srt'), at('tags.txt'));
  make(
    at('late-picture.ts'),
    `-itsoffset 0.28 ${pattern(20)} ${tone(1.2)} -vsync 0 -c:v mpeg2video -c:a mp2`,
  );
  make(at('late-sound.mov'), `${pattern(30)} -itsoffset 0.25 ${tone(0.9)} -c:v mjpeg -c:a pcm_s16le`);
  make(
    at('variable.mkv'),
    `${pattern(30)} ${tone(2)} -vf settb=1/1000,setpts=N*40+N*N -vsync 0 -enc_time_base:v 1:1000 -c:v ffv1 -c:a flac`,
  );
  make(
    at('ntsc.mp4'),
    `${pattern(30)} ${tone(1)} -vf settb=1001/30000,setpts=N -r 30000/1001 -pix_fmt yuv420p -c:a aac`,
  );
});

onEachBuild((name) => {
  const out = (file) => at(`${name}-${file}`);

  test.concurrent.each([
    ['h264', 'aac'],
    ['prores', 'pcm_s16le'],
    ['ffv1', 'pcm_s16le'],
  ])('%s keeps every track, the chapters and the metadata', async (format, secondSound) => {
    const result = await copy(at('rich.mkv'), out(`rich-${format}`), format);
    const { streams, chapters, format: file } = probe(result);
    expect(streams.filter((stream) => stream.codec_type === 'audio')).toMatchObject([
      { codec_name: 'ac3', channels: 6 },
      { codec_name: secondSound, sample_rate: '44100', tags: { language: expect.stringMatching(/deu|ger/) } },
    ]);
    expect(packetsOf(result)).toBe(packetsOf(at('rich.mkv')));
    expect(ffmpeg('-i $ -map 0:s -f srt -', result).toString()).toContain('Grüße');
    expect(chapters.map(({ tags }) => tags.title)).toEqual(['Church', 'Dance']);
    expect([file.tags.title, file.tags.reel ?? file.tags.REEL]).toEqual(['Сва́дьба', '7']);
  });

  test.concurrent.each([
    ['late-picture.ts', 'h264'],
    ['late-sound.mov', 'h264'],
    ['variable.mkv', 'h264'],
    ['variable.mkv', 'prores'],
    ['ntsc.mp4', 'ffv1'],
  ])('%s as %s keeps each time, and the sound in step', async (file, format) => {
    const result = await copy(at(file), out(`${file}-${format}`), format);
    expectSameTimes(result, at(file));
    expect(Math.abs(soundDelay(result, at(file)))).toBeLessThan(0.002);
  });

  test.concurrent.each([
    ['ntsc.mp4', 'h264', 'mp4'],
    ['ntsc.mp4', 'ffv1', 'mkv'],
    ['variable.mkv', 'ffv1', 'mkv'],
  ])('parts of %s as %s join into the whole', async (file, format, extension) => {
    const source = await openSource(at(file), signal);
    const parts = [
      [0, 7],
      [7, 19],
      [19, 30],
    ].map(([from, to]) => copy(source, out(`${file}-${from}.${extension}`), format, { range: { from, to } }));
    const list = out(`${file}-${format}.txt`);
    writeFileSync(list, (await Promise.all(parts)).map((part) => `file '${part}'\n`).join(''));
    const joined = make(out(`joined-${file}.${extension}`), '-f concat -safe 0 -i $ -c copy', list);

    // Joining its own mp4 files, the old build counts the sound that an edit list hides.
    expectSameTimes(joined, source.path, {
      tolerance: name === 'fallback' && format === 'h264' ? 0.022 : 0.002,
    });
    if (format === 'h264') return expect(packetsOf(joined)).toBe(packetsOf(source.path));
    expect(await digestsOf(await openSource(joined, signal))).toEqual(await digestsOf(source));
    // Two builds' AAC decoders differ in the last bit, and the newest leaves out the padding after the last second.
    const [heard, original] = [joined, source.path].map(samplesOf);
    expect([original.length, 48_000]).toContain(heard.length);
    expect(meanError(heard, original.subarray(0, heard.length))).toBeLessThan(1);
  });

  test('a part has only its own subtitles and chapters, at its own times', async () => {
    const part = await copy(at('rich.mkv'), out('part.mkv'), 'ffv1', { range: { from: 20, to: 30 } });
    expect(ffmpeg('-i $ -map 0:s -f srt -', part).toString()).toMatch(
      /^1\s+00:00:00,(09\d|10\d) .*\s+Later\s*$/,
    );
    expect(probe(part).chapters.map(({ tags }) => tags.title)).toEqual(['Dance']);
  });
});

test('names each track that a format cannot keep as it is', async () => {
  const source = await openSource(at('rich.mkv'), signal);
  expect(exportLosses(source, { format: 'ffv1' })).toEqual([]);
  expect(exportLosses(source, { format: 'h264' })).toEqual([
    'Sound track 2 is converted from pcm_s16le to AAC, which mp4 can hold.',
    expect.stringContaining('AC-3 sound'),
  ]);
  expect(exportLosses(source, { format: 'png' }).join(' ')).toMatch(
    /timestamps.*Chapters.*Sound track 1.*Sound track 2.*Subtitle track 1/,
  );
});
