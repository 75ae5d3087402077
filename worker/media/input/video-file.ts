import { Failure } from '../../../common/failure';
import type { Size } from '../../../common/geometry';
import { MAX_FRAMES } from '../../../common/limits';
import { isTimecode } from '../../../common/timecode';
import type { Input } from '../ffmpeg/arguments';
import { ffmpegDialect, ffprobePath } from '../ffmpeg/version';
import { named } from '../files';
import { cleanApertureOf } from '../headers/quicktime';
import { remembered } from '../memory';
import { isCutShort } from './cut-short';
import { LONGEST_PAUSE } from './extent';
import { sameTrack, splitAtJoins } from './joins';
import { checkSize, tooManyFrames } from './limits';
import type { Media } from './media';
import { pictureFormatOf, type PictureFormat } from './picture-format';
import { probeHeader, probePackets, type Container, type ProbedStream, type Tags } from './probe';
import { indexRecording, type Recording } from './recording';
import { joinTimelines, stepsOf, type Timeline } from './timeline';
import { readRecordings } from './video-reader';

/** Reading through a larger file takes a while, so its header is checked first and the result is remembered. */
const LARGE_FILE = 32 * 2 ** 20;
/** Raise this with any change to what a survey holds. */
const SURVEY_VERSION = 2;
/** ffmpeg will draw a text file as a video, and follow a playlist to files that the user never chose. */
const NOT_FOOTAGE = /^(tty|bin|xbin|adf|idf|hls|applehttp|dash|concat|imf)(,|$)/;

interface File {
  path: string;
  bytes: number;
  /** Changes whenever the file is written. */
  stamp: string;
  /** See `Interpretation`. */
  keepsBroken?: boolean;
}

interface Survey extends Container {
  recordings: Recording[];
  cutShort: boolean;
}

const isClip = (stream: ProbedStream): boolean =>
  stream.codec_type === 'video' && !stream.disposition?.attached_pic;

function videoOf(path: string, { streams, format }: Container): ProbedStream {
  const video = streams.find(isClip);
  if (!video || NOT_FOOTAGE.test(format.format_name)) {
    throw new Failure('unreadable', `${named(path)} holds no video.`);
  }
  checkSize(path, video);
  // Interlaced video may count its fields.
  const most = /^[tb]/.test(video.field_order ?? '') ? 2 * MAX_FRAMES : MAX_FRAMES;
  if (Number(video.nb_frames) > most) throw tooManyFrames(path);
  return video;
}

/** Each is probed as it will be read, by itself: ffmpeg unwraps a clock by the first time that it meets. */
async function indexJoined(inputs: Input[], signal: AbortSignal): Promise<Recording[]> {
  const recordings: Recording[] = [];
  for (const input of inputs) {
    const probed = await probePackets(input, signal);
    const video = probed.streams.find(isClip);
    if (video) recordings.push(await indexRecording({ input, probed, video }, signal));
  }
  return recordings;
}

const frameCountOf = (recordings: Recording[]): number =>
  recordings.reduce((sum, { table }) => sum + table.stamps.length, 0);

async function survey(file: File, signal: AbortSignal): Promise<Survey> {
  const { path } = file;
  const probed = await probePackets({ path }, signal);
  const video = videoOf(path, probed);
  const cutShort = await isCutShort(file, probed);
  const joined = splitAtJoins(file, probed, video);
  const inOne = async (): Promise<Recording[]> => [
    await indexRecording({ input: { path }, probed, video, cutShort }, signal),
  ];
  let all = await (joined ? indexJoined(joined, signal) : inOne());
  if (joined && file.keepsBroken) {
    // Only a decoder that has been through the recording before gives those pictures.
    const whole = await inOne();
    if (frameCountOf(whole) !== frameCountOf(all)) all = whole;
  }
  const recordings = all.filter(
    ({ table, video }) => table.stamps.length > 0 && video.width && video.pix_fmt,
  );
  if (recordings.length === 0) {
    throw new Failure('unreadable', `${named(path)} has no frame that ffmpeg can decode.`);
  }

  const described = (stream: ProbedStream): ProbedStream => {
    if (stream.codec_type !== 'audio' || stream.channels) return stream;
    const own = recordings.map(({ streams }) => sameTrack(stream, probed.streams, streams));
    return { ...stream, ...own.find((track) => track?.channels), index: stream.index, id: stream.id };
  };
  const streams = joined ? probed.streams.map(described) : recordings[0].streams;
  return { streams, chapters: probed.chapters, format: probed.format, recordings, cutShort };
}

async function surveyLarge(file: File, signal: AbortSignal): Promise<Survey> {
  return remembered(
    ['survey', SURVEY_VERSION, file.stamp, file.keepsBroken, await ffprobePath()],
    async () => {
      videoOf(file.path, await probeHeader({ path: file.path }, signal));
      return survey(file, signal);
    },
  );
}

function warningsOf({ recordings, cutShort }: Survey, { times }: Timeline): string[] {
  const pause = stepsOf(times).reduce((longest, step) => Math.max(longest, step), 0);
  return [
    cutShort && `The file is cut short. It is read as far as it goes: ${times.length} frames.`,
    recordings.length > 1 &&
      `The file's clock jumps, so it is read as ${recordings.length} recordings, one straight after another.`,
    pause > LONGEST_PAUSE && `One frame stands for ${Math.round(pause)} seconds, as the file's times demand.`,
  ].filter((warning) => warning !== false);
}

function timecodeOf({ streams, format }: Container, video: ProbedStream): string | undefined {
  const tagged = (tags: Tags = {}): string | undefined => tags.timecode ?? tags.TIMECODE;
  return [video, format, ...streams].map(({ tags }) => tagged(tags)).find(isTimecode);
}

/** Only ffprobe 7.1 and later report the part that players show, so QuickTime's is read here. */
async function apertureOf(
  path: string,
  { format }: Container,
  video: ProbedStream,
): Promise<PictureFormat['aperture']> {
  const { width = 0, height = 0 } = video;
  const size: Size = { width, height };
  if (format.format_name.startsWith('mov')) return cleanApertureOf(path, size);
  const crop = video.side_data_list?.find((data) => data.crop_top !== undefined);
  if (!crop) return undefined;
  const [x, y, right, bottom] = ['left', 'top', 'right', 'bottom'].map((side) =>
    Number(crop[`crop_${side}`]),
  );
  return x + y + right + bottom > 0
    ? { x, y, width: width - x - right, height: height - y - bottom }
    : undefined;
}

export async function openVideoFile(file: File, signal: AbortSignal): Promise<Media> {
  const { path } = file;
  const dialect = await ffmpegDialect();
  const surveyed = await (file.bytes > LARGE_FILE ? surveyLarge(file, signal) : survey(file, signal));
  const { streams, chapters, format, recordings } = surveyed;
  const timeline = joinTimelines(recordings.map((recording) => recording.timeline));
  if (timeline.times.length > MAX_FRAMES) throw tooManyFrames(path);

  const video = videoOf(path, surveyed);
  const [first] = recordings;
  const picture = pictureFormatOf(
    first.video,
    first.firstFrames,
    await apertureOf(path, surveyed, first.video),
  );
  const indexed = { path, dialect, picture, container: format.format_name };
  return {
    codec: video.codec_name ?? 'unknown',
    picture,
    timeline,
    timecode: timecodeOf(surveyed, video),
    warnings: warningsOf(surveyed, timeline),
    file: { streams, chapters, format, path, video, recordings, timeline },
    read: (reading, readSignal) => readRecordings(indexed, recordings, reading, readSignal),
  };
}
