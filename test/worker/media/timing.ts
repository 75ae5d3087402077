import { expect } from 'vitest';
import { ffmpeg, probe } from '../../support/media';

/** When ffprobe's decoder shows each frame, in seconds on the file's clock. */
export function frameTimes(path: string, entry = 'best_effort_timestamp_time'): number[] {
  const { frames } = probe(path, '-select_streams', 'v:0', '-show_entries', `frame=${entry}`);
  return frames.map((frame) => Number(frame[entry]));
}

export function expectSameTimes(
  result: string,
  source: string,
  { tolerance = 0.001, count = Infinity } = {},
) {
  const [actual, expected] = [frameTimes(result), frameTimes(source).slice(0, count)];
  expect(actual).toHaveLength(expected.length);
  // The last frame of an MPEG stream may have no time.
  const errors = expected.map((time, i) => Math.abs(actual[i] - actual[0] - (time - expected[0])) || 0);
  expect(Math.max(...errors)).toBeLessThanOrEqual(tolerance + 1e-6);
}

const RATE = 4000;

/** The first sound track, and when it starts, counted from the first frame. */
function soundOf(path: string) {
  const bytes = ffmpeg(`-i $ -map 0:a:0 -ac 1 -ar ${RATE} -f f32le -`, path);
  const { frames } = probe(path, '-show_entries', 'frame=media_type,best_effort_timestamp_time');
  const [sound, picture] = ['audio', 'video'].map(
    (type) => frames.find((frame) => frame.media_type === type).best_effort_timestamp_time,
  );
  return { samples: new Float32Array(Uint8Array.from(bytes).buffer), start: sound - picture };
}

/** How many seconds later against the picture the same sound is heard in `result`, by correlation. */
export function soundDelay(result: string, source: string) {
  const [a, b] = [result, source].map(soundOf);
  let best = { lag: NaN, score: 0 };
  for (let lag = -RATE / 2; lag < RATE / 2; lag++) {
    let score = 0;
    for (let i = Math.max(0, -lag); i < Math.min(b.samples.length, a.samples.length - lag, RATE); i++)
      score += a.samples[i + lag] * b.samples[i];
    if (score > best.score) best = { lag, score };
  }
  return a.start - b.start + best.lag / RATE;
}
