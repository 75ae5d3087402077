// Round trips of real files from cameras, phones and screen recorders.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openSource } from '../../../worker/media';
import { planarFormat } from '../../../worker/media/ffmpeg/pixel-formats';
import { copy, digest, ffmpeg, probe, scratchFolder, signal } from '../../support/media';
import { expectSameTimes } from './timing';

const FOOTAGE = '../shared/footage/formats';
const present = existsSync(FOOTAGE);
const at = scratchFolder();
/** A screen recording is large, and its first frames show all that the rest do. */
const MOST_PIXELS = 30e6;

const keptOf = ({ color_space, color_transfer, color_primaries, color_range, sample_aspect_ratio }) => ({
  color_space,
  color_transfer,
  color_primaries,
  fullRange: color_range === 'pc',
  pixelShape: sample_aspect_ratio ?? '1:1',
});

describe.skipIf(!present)(`real footage${present ? '' : ` (skipped: put clips in ${FOOTAGE})`}`, () => {
  test.each(present ? readdirSync(FOOTAGE) : ['none'])('%s', async (name) => {
    const source = await openSource(join(FOOTAGE, name), signal);
    const { layout, frameCount } = source;
    const count = Math.min(frameCount, Math.floor(MOST_PIXELS / (layout.width * layout.height)));
    const range = { from: 0, to: count };
    const [lossless, mp4] = await Promise.all(
      ['ffv1', 'h264'].map((format) => copy(source, at(`${name}.${format}`), format, { range })),
    );

    const original = probe(source.path).streams;
    const sound = (streams) =>
      streams.filter((stream) => stream.codec_type === 'audio').map(({ channels }) => channels);
    for (const result of [lossless, mp4]) {
      const { streams } = probe(result);
      expectSameTimes(result, source.path, { count });
      expect(keptOf(streams[0])).toEqual(keptOf(original[0]));
      expect(streams[0].pix_fmt.replace('j', '')).toBe(planarFormat(layout));
      expect(sound(streams)).toEqual(sound(original));
    }
    // ffmpeg turns a clip the way it is shown, so this checks the orientation too.
    const samples = (path) => digest(ffmpeg(`-i $ -an -frames ${count} -vsync 0 -f rawvideo -`, path));
    expect(samples(lossless)).toBe(samples(source.path));
  });
});
