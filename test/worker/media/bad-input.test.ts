import { once } from 'node:events';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { ffmpegChecks, openSource } from '../../../worker/media';
import { copy, digestsOf, framesOf, make, pattern, scratchFolder, signal, tone } from '../../support/media';
import { useFallback } from './builds';

const at = scratchFolder();
const open = (path) => openSource(path, signal);

function written(name, contents) {
  writeFileSync(at(name), contents);
  return at(name);
}

function halved(name, flags) {
  const bytes = readFileSync(make(at(name), `${pattern(60)} ${flags}`));
  return written(name, bytes.subarray(0, bytes.length >> 1));
}

function claiming(frames) {
  const bytes = readFileSync(make(at('long.avi'), `${pattern(2)} -c:v ffv1`));
  bytes.writeUInt32LE(frames, bytes.indexOf('strh') + 40);
  return written('long.avi', bytes);
}

useFallback();

describe('opening', () => {
  test.concurrent.each([
    ['a missing file', () => at('gone.mp4'), /gone.mp4" was not found/],
    ['an empty file', () => written('empty.mp4', ''), /is empty/],
    ['an empty folder', () => mkdirSync(at('bare'), { recursive: true }), /holds no PNG/],
    ['text', () => written('letter.txt', 'Dear Ann,\n'.repeat(400)), /holds no video/],
    ['text named as a video', () => written('letter.mkv', 'Dear Ann,\n'), /is not a video/],
    ['sound alone', () => make(at('sound.wav'), tone(0.1)), /holds no video/],
    ['an mp4 that lost its index', () => halved('no-index.mp4', '-c:v mpeg4'), /cut short/],
    [
      'too wide a clip',
      () => make(at('wide.mkv'), `${pattern(1, '8200x16')} -c:v ffv1`),
      /8200×16. The limit is 8192/,
    ],
    ['too long a clip', () => claiming(2_000_001), /more than 2,000,000 frames/],
  ])('%s is refused, with the cause', async (_title, file, message) => {
    await expect(open(file())).rejects.toThrow(message);
  });

  test('a file that points to a server does not reach it', async () => {
    let connections = 0;
    const server = createServer((socket) => {
      connections++;
      socket.destroy();
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${server.address().port}/clip.ts`;
    try {
      const playlist = `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${url}\n#EXT-X-ENDLIST\n`;
      for (const path of [
        url,
        written('list.m3u8', playlist),
        written('list.mp4', `ffconcat version 1.0\nfile ${url}\n`),
      ]) {
        await expect(open(path)).rejects.toMatchObject({
          code: expect.stringMatching(/unreadable|file-missing/),
        });
      }
    } finally {
      server.close();
    }
    expect(connections).toBe(0);
  });
});

describe('names and paths', () => {
  test.each(
    ['-i', 'it\'s "a" $HOME; [x]', '%03d', 'concat:a|b', 'Сва́дьба 婚礼 🎞', 'two\nlines'].filter(
      (name) => process.platform !== 'win32' || !/["|\n]/.test(name),
    ),
  )('a clip and its export may be named %j', async (name) => {
    mkdirSync(at(name));
    copyFileSync(
      make(at('plain.mkv'), `${pattern(2)} ${tone(0.08)} -c:v ffv1 -c:a flac`),
      at(name, `${name}.mkv`),
    );
    const source = await open(at(name, `${name}.mkv`));
    const result = await open(await copy(source, at(name, name)));
    expect(result.info.soundTracks).toBe(1);
    expect(await digestsOf(result)).toEqual(await digestsOf(source));
  });

  test('a source that goes away after it was opened is reported as missing', async () => {
    const source = await open(make(at('leaving.mkv'), `${pattern(2)} -c:v ffv1`));
    rmSync(source.path);
    await expect(framesOf(source)).rejects.toMatchObject({ code: 'file-missing' });
  });

  test('a range beyond the clip is refused', async () => {
    const source = await open(make(at('two.mkv'), `${pattern(2)} -c:v ffv1`));
    await expect(framesOf(source, { from: 1, to: 3 })).rejects.toThrow(
      'Frames 1:3 are not within the 2 of "two.mkv".',
    );
  });

  test('a wrong FFMPEG_PATH is named, not passed over', async () => {
    vi.stubEnv('FFMPEG_PATH', at('no-ffmpeg'));
    expect(await ffmpegChecks()).toMatchObject([
      { name: 'ffmpeg', ok: false, detail: expect.stringContaining('FFMPEG_PATH') },
      { name: 'ffprobe', ok: true },
    ]);
  });
});
