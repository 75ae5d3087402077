import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, vi } from 'vitest';
import { ffmpegPath } from '../../../worker/media';
import { ffmpegDialect } from '../../../worker/media/ffmpeg/version';
import { installedProgram } from '../../support/media';

/** Runs tests on the ffmpeg that Lacuna finds and, unless FFMPEG_PATH names one, on the old build that it falls back to. */
export function onEachBuild(tests: (name: string) => void) {
  const fallback = process.env.FFMPEG_PATH ? undefined : installedProgram('ffmpeg');
  if (ffmpegPath() !== fallback) describe('the ffmpeg found', () => tests('found'));
  if (!fallback) return;
  describe('the fallback ffmpeg', () => {
    useFallback();
    tests('fallback');
  });
}

/** For tests that do not depend on the build: the static one is much the quicker to start. */
export function useFallback() {
  if (process.env.FFMPEG_PATH) return;
  beforeAll(() => {
    vi.stubEnv('FFMPEG_PATH', installedProgram('ffmpeg'));
    vi.stubEnv('FFPROBE_PATH', installedProgram('ffprobe'));
  });
  afterAll(() => void vi.unstubAllEnvs());
}

/** What the ffmpeg under test decodes from a file. Releases round MPEG-4 differently. */
export async function ownDecoding(path: string, pixelFormat: string) {
  const output = [...(await ffmpegDialect()).everyFrame, '-pix_fmt', pixelFormat, '-f', 'rawvideo', '-'];
  const options = { env: { ...process.env, GCONV_PATH: '' }, maxBuffer: 2 ** 28 };
  return execFileSync(ffmpegPath(), ['-v', 'quiet', '-i', path, '-map', '0:v:0', ...output], options);
}
