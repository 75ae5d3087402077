import { Failure } from '../../../common/failure';
import type { Frame } from '../../picture/frame';
import { fileInput, formatSeconds } from '../ffmpeg/arguments';
import type { Dialect } from '../ffmpeg/version';
import { named } from '../files';
import { startDecoder, type DecoderOptions } from './decoder';
import { filtersTo, type StoredLook } from './look';
import type { Reading } from './reel';
import { frameAt, lastAtMost, type Timeline } from './timeline';

export interface IndexedVideo {
  path: string;
  dialect: Dialect;
  container: string;
  stream: number;
  look: StoredLook;
  timeline: Timeline;
}

/** One way to reach a frame: seek to `key`, or start with the file if it is 0, and deliver from `first`. */
interface Approach {
  key: number;
  first: number;
}

/** A recording that was stopped abruptly may end in this many frames that are not whole. */
const BROKEN_TAIL = 4;

/** The approach that starts `back` key frames before the frame's own. */
function approachTo(frame: number, { keys, seekable }: Timeline, back: number): Approach {
  const key = seekable ? (keys[lastAtMost(keys, frame) - back] ?? 0) : 0;
  return { key, first: back > 0 && seekable ? key : frame };
}

function seekTime({ container, timeline: { times } }: IndexedVideo, { key, first }: Approach): number {
  // MPEG streams have no index, and a seek lands on any packet near the time.
  if (container.startsWith('mpeg')) return times[key] - 0.5;
  // In other containers than QuickTime's, ffmpeg aims 3/23 s early, and would decode a group of frames too many.
  const aim = container.startsWith('mov') ? times[key] : Math.min(times[first], times[key] + 0.14);
  return aim + 1e-6;
}

function decoderOptions(video: IndexedVideo, reading: Reading, approach: Approach): DecoderOptions {
  const { path, dialect, stream, look, timeline } = video;
  const { layout, background } = reading;
  const { times, seekable } = timeline;
  const edgeBefore = (frame: number): string => formatSeconds((times[frame - 1] + times[frame]) / 2);
  const input = [...fileInput(path), '-map', `0:${stream}`];
  const choose: string[] = [];
  if (approach.key > 0) {
    input.unshift(
      '-noaccurate_seek',
      '-seek_timestamp',
      '1',
      '-ss',
      formatSeconds(seekTime(video, approach)),
    );
    // Pictures before the first key frame that a seek finds are not to be trusted.
    choose.push("select='st(0,ld(0)+key)'");
  }
  if (!seekable) choose.push(`trim=start_frame=${approach.first}`);
  if (seekable && approach.first > 0) choose.push(`select='gte(t,${edgeBefore(approach.first)})'`);
  return { path, dialect, input, choose, convert: filtersTo(layout, look), layout, background };
}

/**
 * Yields exactly the frames of the range. Each decoded picture is placed by its own time.
 * A frame that cannot be decoded repeats the one before it, as it does in a player.
 */
export async function* readVideo(
  video: IndexedVideo,
  reading: Reading,
  signal: AbortSignal,
): AsyncGenerator<Frame> {
  const { timeline } = video;
  const { times, seekable } = timeline;
  const { to } = reading.range;
  let next = reading.range.from;
  // A seek can overshoot or upset the decoder, so a frame that is missing after one is tried from farther back.
  for (let back = 0; ; back = 4 * back || 1) {
    const approach = approachTo(next, timeline, back);
    const lastResort = !seekable || approach.first === 0;
    let previous: Frame | undefined;
    const isBroken = (): boolean =>
      lastResort || (!!previous && approach.key < approachTo(next, timeline, 0).key);
    const decoder = await startDecoder(decoderOptions(video, reading, approach), signal);
    try {
      for (let decoded; next < to && (decoded = await decoder.next()); previous = decoded.frame) {
        const index = seekable ? frameAt(times, decoded.time) : next;
        if (index > next && !isBroken()) break;
        for (; next <= index && next < to; next++) yield next < index && previous ? previous : decoded.frame;
      }
      if (previous && isBroken() && times.length - next <= BROKEN_TAIL)
        for (; next < to; next++) yield previous;
    } finally {
      await decoder.child.stop();
    }
    if (next === to) return;
    if (isBroken()) {
      throw new Failure(
        'unreadable',
        `${named(video.path)} is damaged or cut short: frame ${next} cannot be decoded.`,
      );
    }
  }
}
