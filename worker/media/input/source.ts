import { resolve } from 'node:path';
import type { ClipInfo } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { pathOf, reduced, type Interpretation, type SourceRef } from '../../../common/interpretation';
import { isStill } from '../../../common/stills';
import type { Footage } from '../../picture/footage';
import type { Frame } from '../../picture/frame';
import { valueOf } from '../ffmpeg/arguments';
import { named } from '../files';
import { detectFields, type Fields } from './fields';
import { digestOf, fingerprintOf, inspect, listingOf, type Listing } from './fingerprint';
import type { Media } from './media';
import { listStills, openStills } from './stills';
import { durationOf, lastAtMost, meanRateOf, steadyTimeline } from './timeline';
import { openVideoFile } from './video-file';

/** Footage from a video file, a folder of frames or one picture. */
export interface Source extends Footage {
  readonly path: string;
  readonly info: ClipInfo;
  /** When each frame is shown, in seconds from the first. */
  readonly timestamps: Float64Array;
  /** Changes when the file or its interpretation does, but not when it is moved or copied. */
  readonly fingerprint: string;
  readonly media: Media;
  readonly interpretation: Interpretation;
  /** A reading in the `background` runs on the time that other work leaves over. */
  read(range: FrameRange, signal: AbortSignal, background?: boolean): AsyncIterable<Frame>;
  /** Where decoding has to start to give a frame. */
  keyFrameFor(frame: number): number;
}

/** The media as the user, or else its pictures, would have it read. */
function interpreted(
  media: Media,
  fields: Fields,
  { scan = fields.scan, rate, aspect }: Interpretation,
): Media {
  const { picture, timeline } = media;
  const { width, height } = picture.layout;
  const retimed = rate && !(timeline.steady && valueOf(rate) === valueOf(timeline.rate));
  return {
    ...media,
    picture: {
      ...picture,
      layout: { ...picture.layout, scan },
      pixelAspect: aspect ? reduced(aspect.num * height, aspect.den * width) : picture.pixelAspect,
    },
    timeline: retimed ? { ...steadyTimeline(timeline.times.length, rate), keys: timeline.keys } : timeline,
  };
}

const SCANS = {
  progressive: 'progressive',
  'top-first': 'interlaced, top field first',
  'bottom-first': 'interlaced, bottom field first',
};

const pixelAspectOf = ({ picture }: Media): number =>
  picture.pixelAspect ? valueOf(picture.pixelAspect) : 1;

function infoOf(media: Media, stored: Media, fields: Fields, interpretation: Interpretation): ClipInfo {
  const { codec, picture, timeline, file, stills, timecode } = media;
  const flaggedScan = stored.picture.layout.scan;
  const overruled = !interpretation.scan && fields.scan !== flaggedScan;
  return {
    layout: picture.layout,
    frameCount: timeline.times.length,
    frameRate: meanRateOf(timeline),
    duration: durationOf(timeline),
    pixelAspect: pixelAspectOf(media),
    codec,
    soundTracks: file?.streams.filter((stream) => stream.codec_type === 'audio').length ?? 0,
    ...(timecode && { timecode }),
    ...(stills && { missing: stills.missing }),
    warnings: [
      ...media.warnings,
      ...(overruled
        ? [`The pictures are ${SCANS[fields.scan]}, and are repaired so, though the file does not say it.`]
        : []),
    ],
    detected: {
      scan: fields.scan,
      flaggedScan,
      ...(fields.pulldown && { pulldown: 'hard' }),
      ...(stored.timeline.softPulldown && { pulldown: 'soft' }),
      frameRate: meanRateOf(stored.timeline),
      pixelAspect: pixelAspectOf(stored),
      gaps: stills?.gaps ?? 0,
    },
  };
}

export function checkRange({ path, frameCount }: Source, { from, to }: FrameRange): void {
  if (from >= 0 && from <= to && to <= frameCount) return;
  throw new Failure('bad-input', `Frames ${from}:${to} are not within the ${frameCount} of ${named(path)}.`);
}

/** Opens a file or a folder as it describes itself, without looking at its pictures. */
export async function openMedia(
  path: string,
  { gaps, keepsBroken }: Interpretation,
  signal: AbortSignal,
): Promise<{ media: Media; listing: Listing }> {
  const stats = await inspect(path);
  if (!stats.isDirectory() && (!stats.isFile() || stats.size === 0)) {
    throw new Failure(
      'unreadable',
      `${named(path)} is ${stats.isFile() ? 'empty' : 'not a file or a folder'}.`,
    );
  }
  const files = stats.isDirectory() ? await listStills(path) : [path];
  const listing = await listingOf(files);
  const media = await (isStill(files[0])
    ? openStills(files, gaps, signal)
    : openVideoFile({ path, bytes: stats.size, stamp: listing.stamp, keepsBroken }, signal));
  return { media, listing };
}

export async function openSource(ref: SourceRef, signal: AbortSignal): Promise<Source> {
  const path = resolve(pathOf(ref));
  const interpretation = typeof ref === 'string' ? {} : ref.interpretation;
  const { media: stored, listing } = await openMedia(path, interpretation, signal);
  const [fields, content] = await Promise.all([
    detectFields(stored, listing.stamp, signal),
    fingerprintOf(listing),
  ]);
  const media = interpreted(stored, fields, interpretation);
  const { times, keys } = media.timeline;
  const { layout } = media.picture;
  const info = infoOf(media, stored, fields, interpretation);
  const read = [content, layout.scan, info.frameRate, info.pixelAspect, info.missing];
  const source: Source = {
    path,
    media,
    layout,
    info,
    interpretation,
    fingerprint: digestOf(JSON.stringify(read)),
    frameCount: times.length,
    timestamps: times.map((time) => time - times[0]),
    keyFrameFor: (frame) => keys[lastAtMost(keys, frame)] ?? 0,
    async *read(range, readSignal, background) {
      checkRange(source, range);
      if (range.from === range.to) return;
      try {
        yield* media.read({ range, layout, background }, readSignal);
      } catch (error) {
        // A source that has gone is the better explanation.
        await inspect(path);
        throw error;
      }
    },
  };
  return source;
}
