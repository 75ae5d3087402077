import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { ClipInfo } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { pathOf, type SourceRef } from '../../../common/interpretation';
import type { Footage } from '../../picture/footage';
import type { Frame } from '../../picture/frame';
import { valueOf } from '../ffmpeg/arguments';
import { named, readFailure } from '../files';
import type { Reel } from './reel';
import { isStill, listStills, openStills } from './stills';
import { lastAtMost, startOf } from './timeline';
import { openVideoFile } from './video-file';

/** Footage from a video file, a folder of frames or one picture. */
export interface Source extends Footage {
  readonly path: string;
  readonly info: ClipInfo;
  /** When each frame is shown, in seconds from the first. */
  readonly timestamps: Float64Array;
  /** Changes when the file does, but not when it is moved. */
  readonly fingerprint: string;
  readonly reel: Reel;
  /** A reading in the `background` runs on the time that other work leaves over. */
  read(range: FrameRange, signal: AbortSignal, background?: boolean): AsyncIterable<Frame>;
  /** Where decoding has to start to give a frame. */
  keyFrameFor(frame: number): number;
}

async function inspect(path: string): Promise<Stats> {
  try {
    await access(path, constants.R_OK);
    return await stat(path);
  } catch (error) {
    throw readFailure(path, error);
  }
}

const stamp = ({ size, mtimeMs, ino }: Stats): string => `${size} ${mtimeMs} ${ino}\n`;

/** A cheap sign of change. For a folder it sees frames added, removed or replaced, but not one edited in place. */
export const changeMark = async (path: string): Promise<string> => stamp(await inspect(path));

const STATS_AT_ONCE = 256;

async function fingerprintOf(files: string[]): Promise<string> {
  const hash = createHash('sha256');
  for (let from = 0; from < files.length; from += STATS_AT_ONCE) {
    hash.update((await Promise.all(files.slice(from, from + STATS_AT_ONCE).map(changeMark))).join(''));
  }
  return hash.digest('hex').slice(0, 32);
}

function infoOf({ codec, look, timeline, file }: Reel): ClipInfo {
  const frameCount = timeline.times.length;
  const duration = startOf(timeline, frameCount) - timeline.times[0];
  return {
    layout: look.layout,
    frameCount,
    frameRate: timeline.steady ? valueOf(timeline.rate) : frameCount / duration,
    duration,
    pixelAspect: look.pixelAspect ? valueOf(look.pixelAspect) : 1,
    codec,
    soundTracks: file?.streams.filter((stream) => stream.codec_type === 'audio').length ?? 0,
  };
}

export function checkRange({ path, frameCount }: Source, { from, to }: FrameRange): void {
  if (from >= 0 && from <= to && to <= frameCount) return;
  throw new Failure('bad-input', `Frames ${from}:${to} are not within the ${frameCount} of ${named(path)}.`);
}

export async function openSource(ref: SourceRef, signal: AbortSignal): Promise<Source> {
  const path = resolve(pathOf(ref));
  const stats = await inspect(path);
  if (!stats.isDirectory() && (!stats.isFile() || stats.size === 0)) {
    throw new Failure(
      'unreadable',
      `${named(path)} is ${stats.isFile() ? 'empty' : 'not a file or a folder'}.`,
    );
  }
  const files = stats.isDirectory() ? await listStills(path) : [path];
  const fingerprint = await fingerprintOf(files);
  const reel = await (isStill(files[0])
    ? openStills(files, signal)
    : openVideoFile({ path, bytes: stats.size, fingerprint }, signal));
  const { times, keys, seekable } = reel.timeline;
  const { layout } = reel.look;
  const source: Source = {
    path,
    reel,
    layout,
    fingerprint,
    info: infoOf(reel),
    frameCount: times.length,
    timestamps: times.map((time) => time - times[0]),
    keyFrameFor: (frame) => (seekable ? (keys[lastAtMost(keys, frame)] ?? 0) : 0),
    async *read(range, readSignal, background) {
      checkRange(source, range);
      if (range.from === range.to) return;
      try {
        yield* reel.read({ range, layout, background }, readSignal);
      } catch (error) {
        // A source that has gone is the better explanation.
        await inspect(path);
        throw error;
      }
    },
  };
  return source;
}
