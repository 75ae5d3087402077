import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ffmpeg } from '../../support/editor/footage';
import { makeClip } from '../support/clips';
import { startServices, userFolder } from '../support/services';

test('the proxy has a small picture of each frame, and keeps out of a cache that is filling', async () => {
  const scene = "color=s=66x50,geq=lum='16+mod(N*37,200)':cb=128:cr=128";
  const app = await startServices(makeClip(userFolder(), 'long.mkv', { scene, frames: 260 }));
  const clipId = app.project().clips[0].id;
  const proxy = (frame: number) => app.call('viewer.proxy', { clipId, frame });
  expect(await proxy(3)).toBeNull();
  await app.call('viewer.buildProxy', { clipId });
  for (const frame of [0, 1, 249, 250, 259]) {
    const small = ffmpeg(
      '-f jpeg_pipe -i - -pix_fmt rgba -f rawvideo -'.split(' '),
      Buffer.from((await proxy(frame))!),
    );
    const exact = await app.call('viewer.frame', { clipId, frame, shrink: 2 });
    expect(small).toHaveLength(exact.rgba.length);
    expect(Math.abs(small[0] - exact.rgba[0])).toBeLessThan(4);
  }

  const { bytes } = await app.call('cache.usage', {});
  await app.call('cache.setCap', { cap: bytes });
  const folder = app.project().path + '-cache';
  rmSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('-1.proxy'))!,
    ),
  );
  await app.call('viewer.buildProxy', { clipId });
  expect(await proxy(259)).toBeNull();
});
