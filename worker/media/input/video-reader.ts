import { Failure } from '../../../common/failure';
import { frameBytes, type Frame } from '../../picture/frame';
import { formatSeconds, inputFlags, offsetFlags, seekFlags } from '../ffmpeg/arguments';
import type { Dialect } from '../ffmpeg/version';
import { named } from '../files';
import { startDecoder, type Decoder } from './decoder';
import type { FrameTable } from './frame-table';
import { filtersTo, type StoredFormat } from './picture-format';
import type { Recording } from './recording';
import type { Reading } from './media';
import { frameAt, lastAtMost } from './timeline';

export interface IndexedVideo {
  path: string;
  dialect: Dialect;
  container: string;
  picture: StoredFormat;
}

/** A reading of one recording, whose frames count from 0. The clip has `offset` frames before it. */
interface Task extends IndexedVideo, Reading {
  recording: Recording;
  offset: number;
}

/** A recording that was stopped abruptly may end in this many frames that are not whole. */
const BROKEN_TAIL = 4;
/** Less than any frame lasts, and more than a printed time is rounded by. */
const HAIR = 1e-5;

function decode(
  task: Task,
  seek: number | undefined,
  choose: string[],
  signal: AbortSignal,
): Promise<Decoder> {
  const { path, dialect, picture, layout, background, recording } = task;
  const input = [
    ...offsetFlags(),
    ...(seek === undefined ? [] : seekFlags(seek)),
    ...[...inputFlags({ path, ...recording.place }), '-map', `0:${recording.video.index}`],
  ];
  const convert = filtersTo(layout, picture);
  return startDecoder(
    { path, dialect, input, choose, convert, frameSize: frameBytes(layout), background },
    signal,
  );
}

/** Where to seek for the key frame at time `key`, when frames are wanted from time `first`. */
function seekTime(container: string, key: number, first: number): number {
  // MPEG streams have no index, and a seek lands on any packet near the time.
  if (container.startsWith('mpeg')) return key - 0.5;
  // In other containers than QuickTime's, ffmpeg aims 3/23 s early, and would decode a group of frames too many.
  return (container.startsWith('mov') ? key : Math.min(first, key + 0.14)) + 1e-6;
}

const undecodable = ({ path, offset }: Task, frame: number): Failure =>
  new Failure(
    'unreadable',
    `${named(path)} is damaged or cut short: frame ${offset + frame} cannot be decoded.`,
  );

const keyBefore = ({ keys }: FrameTable, frame: number, back = 0): number =>
  keys[lastAtMost(keys, frame) - back] ?? 0;

/** Places each decoded picture by its own time. A frame that cannot be decoded repeats the one before it. */
async function* readByTime(task: Task, signal: AbortSignal): AsyncGenerator<Frame> {
  const { table } = task.recording;
  const { stamps } = table;
  const { to } = task.range;
  let next = task.range.from;
  // A seek can overshoot or upset the decoder, so a frame that is missing after one is tried from farther back.
  for (let back = 0; ; back = 4 * back || 1) {
    const key = keyBefore(table, next, back);
    const first = back > 0 ? key : frameAt(stamps, stamps[next]);
    const choose = [
      // Pictures before the first key frame that a seek finds are not to be trusted.
      ...(key > 0 ? ["select='st(0,ld(0)+key)'"] : []),
      ...(first > 0 ? [`select='gte(t,${formatSeconds((stamps[first - 1] + stamps[first]) / 2)})'`] : []),
    ];
    const seek = key > 0 ? seekTime(task.container, stamps[key], stamps[first]) : undefined;
    let previous: Frame | undefined;
    const isBroken = (): boolean => first === 0 || (!!previous && key < keyBefore(table, next));
    const decoder = await decode(task, seek, choose, signal);
    try {
      for (let decoded, index = -1; next < to && (decoded = await decoder.next()); previous = decoded.frame) {
        const timed = frameAt(stamps, decoded.time);
        index = timed <= index && stamps[index + 1] === stamps[timed] ? index + 1 : timed;
        if (index > next && !isBroken()) break;
        for (; next <= index && next < to; next++) yield next < index && previous ? previous : decoded.frame;
      }
      if (previous && isBroken() && stamps.length - next <= BROKEN_TAIL)
        for (; next < to; next++) yield previous;
    } finally {
      await decoder.child.stop();
    }
    if (next === to) return;
    if (isBroken()) throw undecodable(task, next);
  }
}

/** Counts the decoded pictures from a key frame that is known by its time, or else from the start. */
async function* readByCount(task: Task, keyStamps: number[], signal: AbortSignal): AsyncGenerator<Frame> {
  const { keys, stamps } = task.recording.table;
  const { from, to } = task.range;
  for (let back = 0; ; back = 4 * back || 1) {
    const nth = lastAtMost(keys, from) - back;
    const key = keys[nth] ?? 0;
    const stamp = keyStamps[nth];
    // The key frame comes through as well, to show that the seek has found it.
    const choose = [
      ...(key > 0 ? [`select='st(0,ld(0)+key*gte(t,${formatSeconds(stamp - HAIR)}))'`] : []),
      `select='not(n)+gte(n,${from - key})'`,
    ];
    const seek = key > 0 ? seekTime(task.container, stamp, stamp) : undefined;
    const decoder = await decode(task, seek, choose, signal);
    try {
      let decoded = await decoder.next();
      if (key > 0 && !(decoded && decoded.time < (keyStamps[nth + 1] ?? Infinity) - HAIR)) continue;
      for (let next = from; next < to; next++) {
        const previous = decoded;
        if (next > key) decoded = await decoder.next();
        if (stamps.length - next <= BROKEN_TAIL && next > from) decoded ??= previous;
        if (!decoded) throw undecodable(task, next);
        yield decoded.frame;
      }
      return;
    } finally {
      await decoder.child.stop();
    }
  }
}

/** Yields exactly the frames of the range. */
export async function* readRecordings(
  video: IndexedVideo,
  recordings: Recording[],
  reading: Reading,
  signal: AbortSignal,
): AsyncGenerator<Frame> {
  let offset = 0;
  for (const recording of recordings) {
    const { stamps, keyStamps } = recording.table;
    const [from, to] = [
      Math.max(0, reading.range.from - offset),
      Math.min(stamps.length, reading.range.to - offset),
    ];
    const task = { ...video, ...reading, recording, offset, range: { from, to } };
    if (from < to) yield* keyStamps ? readByCount(task, keyStamps, signal) : readByTime(task, signal);
    offset += stamps.length;
  }
}
