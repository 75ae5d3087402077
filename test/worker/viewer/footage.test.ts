import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { viewerHandlers } from '../../../worker/viewer';
import { ffmpeg, meanError, signal } from '../../support/media';

const FOOTAGE = '../shared/footage/formats';
const present = existsSync(FOOTAGE);
const lifetime = new AbortController();
const viewer = viewerHandlers(lifetime.signal);
afterAll(() => lifetime.abort());

describe.skipIf(!present)(`real footage${present ? '' : ` (skipped: put clips in ${FOOTAGE})`}`, () => {
  // ffmpeg does not tone-map, so it is no judge of HDR.
  const names = present ? readdirSync(FOOTAGE).filter((name) => !name.includes('hdr')) : ['none'];

  test.each(names)('%s shows the frame asked for, as ffmpeg shows it', async (name) => {
    const source = join(FOOTAGE, name);
    const { rgba, width } = await viewer.frame(
      { source, frame: 5, shrink: 1 },
      { signal, update: () => undefined },
    );
    const convert = 'scale=flags=neighbor+accurate_rnd+full_chroma_int,format=rgba';
    const around = ffmpeg(
      `-i $ -an -vf trim=start_frame=4:end_frame=7,${convert} -vsync 0 -frames 3 -f rawvideo -`,
      source,
    );
    const errors = [0, 1, 2].map((i) =>
      meanError(rgba, around.subarray(i * rgba.length, (i + 1) * rgba.length)),
    );
    // At an odd size ffmpeg stretches the chroma by half a sample.
    expect(errors[1]).toBeLessThan(width % 2 ? 3 : 1);
    expect(errors[1]).toBeLessThanOrEqual(Math.min(...errors) + 0.001);
  });
});
