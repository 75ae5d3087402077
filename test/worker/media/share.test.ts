// The mp4 that plays anywhere.
import { readFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { describe, expect, onTestFinished, test } from 'vitest';
import { exportLosses, openSource } from '../../../worker/media';
import { chromiumPath, reasonToSkip } from '../../support/editor/requirements';
import {
  copy,
  decode,
  ffmpeg,
  make,
  meanError,
  pattern,
  probe,
  scratchFolder,
  signal,
  tone,
} from '../../support/media';
import { onEachBuild, useFallback } from './builds';
import { captureMaker, CAPTURES, channelsOf, pan, strengthOf, TONES } from './captures';
import { frameTimes } from './timing';

const at = scratchFolder();
const capture = captureMaker(at);
const PLAIN = {
  codec_name: 'h264',
  profile: 'High',
  pix_fmt: 'yuv420p',
  field_order: 'progressive',
  sample_aspect_ratio: '1:1',
};
const rawOf = (flags) => ffmpeg(`${flags} -f rawvideo -`);

onEachBuild((name) => {
  async function share(path, options = {}) {
    const result = await copy(path, at(`${name}-${Math.random()}.mp4`), 'share', options);
    const [video, sound] = probe(result).streams;
    expect(video).toMatchObject(PLAIN);
    if (sound?.codec_type === 'audio') expect(sound).toMatchObject({ codec_name: 'aac', channels: 2 });
    return { result, video };
  }

  test.concurrent('fields become frames, at full motion', async () => {
    const { result, video } = await share(capture('unflagged-fields.avi'));
    expect(video).toMatchObject({ nb_frames: '50', avg_frame_rate: '50/1' });
    expect(meanError(decode(result, 'yuv420p'), rawOf(pan(50, '50')))).toBeLessThan(1.5);
  });

  test.concurrent('pulldown is removed, from a part too', async () => {
    const { result, video } = await share(capture('hard-pulldown.vob'));
    expect(video).toMatchObject({ nb_frames: '24', avg_frame_rate: '24000/1001' });
    expect(meanError(decode(result, 'yuv420p'), rawOf(pan(24)))).toBeLessThan(1.5);
    const part = await share(capture('hard-pulldown.vob'), { range: { from: 6, to: 21 } });
    expect(part.video).toMatchObject({ nb_frames: '12', avg_frame_rate: '24000/1001' });
  });

  test.concurrent('dropped frames leave their gap when fields become frames', async () => {
    const path = make(
      at(`${name}-gap.avi`),
      '-i $ -vf select=not(eq(n\\,10)) -vsync 0 -c:v huffyuv',
      capture('unflagged-fields.avi'),
    );
    expect(frameTimes((await share(path)).result).at(-1)).toBeCloseTo(0.98, 2);
  });

  test.concurrent('pixels become square, after the trim and the clean aperture', async () => {
    const wide = make(at(`${name}-wide.mkv`), `${pan(2)} -vf setsar=3/2 -c:v ffv1 -pix_fmt yuv422p10le`);
    const trim = { top: 2, right: 8, bottom: 10, left: 0 };
    const { result, video } = await share(wide, { trim, crf: 0 });
    expect(video).toMatchObject({ width: 180, height: 84 });
    expect(
      meanError(decode(result, 'yuv420p'), rawOf(`${pan(2)} -vf crop=120:84:0:2,scale=180:84`)),
    ).toBeLessThan(1);
    expect((await share(capture('clean-aperture.mov'))).video).toMatchObject({ width: 80, height: 56 });
    await expect(share(wide, { trim: { ...trim, top: 90 } })).rejects.toThrow('leaves too little');
    await expect(copy(wide, at('no.mp4'), 'h264', { trim })).rejects.toThrow('Only the share format');
  });

  test.concurrent.each([
    ['smpte2084', 0.58],
    ['arib-std-b67', 0.75],
  ])('%s is tone-mapped, with its diffuse white near white', async (transfer, white) => {
    const tags = `-color_range tv -colorspace bt2020nc -color_primaries bt2020 -color_trc ${transfer}`;
    const greys = `format=yuv420p10le,geq=lum=64+876*${white}*X/63:cb=512:cr=512`;
    const path = make(
      at(`${name}-${transfer}.mkv`),
      `-f lavfi -i color=s=64x32:d=0.08,${greys} ${tags} -c:v ffv1`,
    );
    const { result, video } = await share(path);
    expect(video).toMatchObject({ color_transfer: 'bt709', color_primaries: 'bt709', color_space: 'bt709' });
    const row = decode(result, 'yuv420p');
    expect([row[0] < 20, row[63] > 200, row[63] < 235]).toEqual([true, true, true]);
    expect(exportLosses(await openSource(path, signal), { format: 'share' })).toContain(
      'HDR is tone-mapped to SDR.',
    );
  });

  test.concurrent('full-range and RGB colours look the same, at an odd size too', async () => {
    for (const [pixels, codec] of [
      ['rgb24', 'png'],
      ['yuvj444p', 'mjpeg'],
    ]) {
      const path = make(
        at(`${name}-${pixels}.mov`),
        `-f lavfi -i color=0xd04020:s=34x34:d=0.08 -s 33x33 -pix_fmt ${pixels} -c:v ${codec}`,
      );
      const { result, video } = await share(path);
      expect(video).toMatchObject({ width: 34, height: 34, color_range: 'tv' });
      expect(
        meanError(decode(result, 'rgb24').subarray(0, 90), decode(path, 'rgb24').subarray(0, 90)),
      ).toBeLessThan(3);
    }
  });

  test.concurrent('every channel is heard in stereo, and late sound is led by silence', async () => {
    const sides = channelsOf((await share(capture('eight-channels.mxf'))).result, 2);
    TONES.forEach((hertz, i) => expect(strengthOf(sides[i % 2], hertz)).toBeGreaterThan(0.07));
    const [late] = channelsOf((await share(capture('late-sound.vob'))).result, 2);
    expect(late.findIndex((sample) => Math.abs(sample) > 0.02) / 48000).toBeCloseTo(8, 1.5);
    await share(make(at(`${name}-surround.mkv`), `${pattern(5)} ${tone(0.2)} -c:v ffv1 -c:a ac3 -ac 6`));
  });
});

describe('in Chromium', () => {
  useFallback();
  test.skipIf(reasonToSkip('browser'))('every capture plays to its end, with picture and sound', async () => {
    const browser = await chromium.launch({
      executablePath: chromiumPath(),
      args: ['--autoplay-policy=no-user-gesture-required'],
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    for (const name of CAPTURES) {
      const source = await openSource(capture(name), signal);
      const bytes = readFileSync(await copy(source, at(`played-${name}.mp4`), 'share'));
      const played = await page.evaluate(async (data) => {
        const video = Object.assign(document.createElement('video'), {
          src: `data:video/mp4;base64,${data}`,
        });
        const ended = new Promise((resolve) => (video.onended = video.onerror = resolve));
        await video.play();
        video.playbackRate = 8;
        await ended;
        return {
          error: video.error?.message,
          picture: video.getVideoPlaybackQuality().totalVideoFrames > 0,
          sound: video.webkitAudioDecodedByteCount > 0,
        };
      }, bytes.toString('base64'));
      expect({ name, ...played }).toEqual({ name, picture: true, sound: source.info.soundTracks > 0 });
    }
  });
});
