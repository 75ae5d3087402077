import { Failure } from '../../../common/failure';
import { MAX_FRAMES } from '../../../common/limits';
import { ffmpegDialect, ffprobePath } from '../ffmpeg/version';
import { named } from '../files';
import { remembered } from '../memory';
import { checkSize, tooManyFrames } from './limits';
import { lookOf } from './look';
import { noEntries, probeAllFrames, probeFirstFrames, probeHeader, probePackets } from './probe';
import type { Container, Entries, ProbedFrame, ProbedStream } from './probe';
import type { Reel } from './reel';
import { timelineOfFrames, timelineOfPackets, type Timeline } from './timeline';
import { readVideo } from './video-reader';

/** Reading through a larger file takes a while, so its header is checked first and the result is remembered. */
const LARGE_FILE = 32 * 2 ** 20;
/** Raise this with any change to what a survey holds. */
const SURVEY_VERSION = 1;
/** ffmpeg will draw a text file as a video, and follow a playlist to files that the user never chose. */
const NOT_FOOTAGE = /^(tty|bin|xbin|adf|idf|hls|applehttp|dash|concat|imf)(,|$)/;

function videoOf(path: string, { streams, format }: Container): ProbedStream {
  const video = streams.find((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);
  if (!video || NOT_FOOTAGE.test(format.format_name)) {
    throw new Failure('unreadable', `${named(path)} holds no video.`);
  }
  checkSize(path, video);
  // Interlaced video may count its fields.
  const most = /^[tb]/.test(video.field_order ?? '') ? 2 * MAX_FRAMES : MAX_FRAMES;
  if (Number(video.nb_frames) > most) throw tooManyFrames(path);
  return video;
}

function checkWhole(
  path: string,
  probed: Container & { log: string },
  video: ProbedStream,
  packets: Entries,
): void {
  const { decoded } = packets;
  // An AVI file counts the frames that a capture dropped, so its last time is what tells.
  const lacksFrames =
    probed.format.format_name === 'avi' && (decoded.at(-1) ?? 0) + 16 < Number(video.nb_frames);
  if (!lacksFrames && !/partial file|ended prematurely/.test(probed.log)) return;
  const message = `${named(path)} is cut short: it breaks off after ${decoded.length} frames.`;
  throw new Failure('unreadable', message, { cause: probed.log });
}

/** Interlacing and HDR metadata may show only in decoded pictures. Other clips are spared the second probe. */
function needsDecoding({ field_order, color_transfer, codec_name = '' }: ProbedStream): boolean {
  const neverInterlaced = /^(vp\d|av1|a?png|gif|theora)$/.test(codec_name);
  return (field_order !== 'progressive' && !neverInterlaced) || color_transfer === 'smpte2084';
}

interface Survey extends Container {
  firstFrames: ProbedFrame[];
  timeline: Timeline;
}

async function survey(path: string, signal: AbortSignal): Promise<Survey> {
  const probed = await probePackets(path, signal);
  const { streams, chapters, format } = probed;
  const video = videoOf(path, probed);
  const packets = probed.packets[video.index] ?? noEntries();
  checkWhole(path, probed, video, packets);

  const firstFrames = needsDecoding(video)
    ? await probeFirstFrames({ path, stream: video.index, packets: 12 }, signal)
    : [];
  const timeline =
    timelineOfPackets(packets, video, firstFrames) ??
    timelineOfFrames(await probeAllFrames(path, video.index, signal), video);
  if (timeline.times.length > MAX_FRAMES) throw tooManyFrames(path);
  if (timeline.times.length === 0 || !video.width || !video.pix_fmt) {
    throw new Failure('unreadable', `${named(path)} has no frame that ffmpeg can decode.`);
  }

  return { streams, chapters, format, firstFrames, timeline };
}

async function surveyLarge(path: string, fingerprint: string, signal: AbortSignal): Promise<Survey> {
  return remembered(['survey', SURVEY_VERSION, fingerprint, await ffprobePath()], async () => {
    videoOf(path, await probeHeader(path, signal));
    return survey(path, signal);
  });
}

export async function openVideoFile(
  { path, bytes, fingerprint }: { path: string; bytes: number; fingerprint: string },
  signal: AbortSignal,
): Promise<Reel> {
  const dialect = await ffmpegDialect();
  const surveying = bytes > LARGE_FILE ? surveyLarge(path, fingerprint, signal) : survey(path, signal);
  const { firstFrames, timeline, ...container } = await surveying;
  const video = videoOf(path, container);
  const look = lookOf(video, firstFrames);
  const indexed = {
    path,
    dialect,
    look,
    timeline,
    stream: video.index,
    container: container.format.format_name,
  };
  return {
    codec: video.codec_name ?? 'unknown',
    look,
    timeline,
    file: { ...container, path, video },
    read: (reading, readSignal) => readVideo(indexed, reading, readSignal),
  };
}
