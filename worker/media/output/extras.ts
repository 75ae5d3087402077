import { fileInput, formatSeconds, nutInput, QUIET } from '../ffmpeg/arguments';
import type { Tags } from '../input/probe';
import type { VideoFile } from '../input/reel';
import type { Clock } from './clock';
import type { Muxer } from './formats';
import { planTracks, type Track } from './tracks';

/** More for the encoder to do than encode the pictures, which are its first input. */
export interface Extras {
  inputFlags: string[];
  outputFlags: string[];
  /** The arguments of another ffmpeg, whose output is the encoder's side input. */
  feeder?: string[];
}

/** Tags that describe how the source was stored, and would be false of the export. */
const STALE_TAG =
  /^(encoder|major_brand|minor_version|compatible_brands|vendor_id|handler_name|rotate|duration|bps|number_of_\w+|_statistics_\w+)(-\w+)?$/i;
/** Tags that mp4 has a place of their own for, where every player looks. */
const MP4_TAG =
  /^(title|artist|album|album_artist|composer|comment|genre|copyright|date|description|synopsis|show|network|episode_id|grouping|lyrics|track|disc|location|creation_time|timecode)(-\w+)?$/i;
/** Languages with two codes, of which ffmpeg writes only one to QuickTime. */
const QUICKTIME_LANGUAGES = new Map<string | undefined, string>(
  Object.entries({
    deu: 'ger',
    fre: 'fra',
    nld: 'dut',
    swe: 'sve',
    ell: 'gre',
    isl: 'ice',
    zho: 'chi',
    cze: 'ces',
  }),
);
/** Streams are not stored in step, and sound may start before zero. This many seconds cover both. */
const MARGIN = 10;

export const lastingTags = (tags: Tags = {}): [string, string][] =>
  Object.entries(tags).filter(([name, value]) => !STALE_TAG.test(name) && value !== 'und');

/** When the first of a file's streams starts. A negative time is an encoder's warm-up, which is never heard. */
export const fileStart = ({ format }: VideoFile): number => Math.max(0, Number(format.start_time ?? 0));

function sourceInput(file: VideoFile, start: number): string[] {
  const seek = ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', formatSeconds(start - MARGIN)];
  return [...(start - MARGIN > fileStart(file) ? seek : []), ...fileInput(file.path)];
}

/**
 * Compressed sound can be cut only between packets. Each part takes the packets that end within it, and mp4's
 * edit list hides what lies before its first frame. So the parts join into the very packets of the source.
 */
function packetCutter(
  file: VideoFile,
  tracks: Track[],
  { start, end }: Clock,
  isFirst: boolean,
): { feeder: string[]; input: string[] } {
  const packet = Math.max(...tracks.map(({ stream }) => stream.longestPacket ?? 0));
  // A hair more, so that a packet that ends on the cut is not left to rounding.
  const cutFor = (time: number): number => Math.max(0.001, time - packet + 0.00005);
  const from = isFirst ? 0 : cutFor(start);
  const feeder = [
    ...[...QUIET, '-copyts', ...sourceInput(file, start)],
    ...tracks.flatMap(({ stream }) => ['-map', `0:${stream.index}`]),
    ...(isFirst ? [] : ['-ss', formatSeconds(from)]),
    ...(end === undefined ? [] : ['-to', formatSeconds(cutFor(end))]),
    ...['-c', 'copy', '-map_chapters', '-1', '-output_ts_offset', `${MARGIN}`, '-f', 'nut', 'pipe:1'],
  ];
  return { feeder, input: ['-itsoffset', formatSeconds(from - MARGIN - start), ...nutInput(3)] };
}

function encoderFlags(
  { stream, codec = 'copy' }: Track,
  index: number,
  muxer: Muxer,
  trim?: string,
): string[] {
  const flags = [`-c:${index}`, codec];
  const language = muxer === 'mov' && QUICKTIME_LANGUAGES.get(stream.tags?.language);
  if (language) flags.push(`-metadata:s:${index}`, `language=${language}`);
  if (codec === 'aac') flags.push(`-b:${index}`, `${Math.min(96 * (stream.channels ?? 2), 768)}k`);
  if (stream.codec_type === 'audio' && codec !== 'copy' && trim) flags.push(`-filter:${index}`, trim);
  return flags;
}

/** Carries the source's sound, subtitles, chapters and metadata into an export. */
export function extrasOf(
  file: VideoFile,
  clock: Clock,
  { muxer, isFirst, seekable }: { muxer: Muxer; isFirst: boolean; seekable: boolean },
): Extras | undefined {
  const { start, end } = clock;
  const isPart = !isFirst || end !== undefined;
  const tracks = planTracks(file, muxer, isPart && (muxer !== 'mp4' || !seekable)).filter(
    ({ codec }) => codec,
  );
  const [fileTags, videoTags] = [file.format.tags, file.video.tags].map(lastingTags);
  const nothingToCarry = tracks.length + file.chapters.length + fileTags.length + videoTags.length === 0;
  if (nothingToCarry || muxer === 'image2') return undefined;

  const cutTracks = tracks.filter(
    ({ stream, codec }) => isPart && stream.codec_type === 'audio' && codec === 'copy',
  );
  const cutter = cutTracks.length > 0 ? packetCutter(file, cutTracks, clock, isFirst) : undefined;
  // Where the source's clock jumps, ffmpeg is left to mend it, and then counts from the start of the file.
  const inputFlags = seekable
    ? ['-copyts', '-itsoffset', formatSeconds(-start), ...sourceInput(file, start), ...(cutter?.input ?? [])]
    : ['-itsoffset', formatSeconds(fileStart(file) - start), ...fileInput(file.path)];

  const length = end === undefined ? undefined : formatSeconds(end - start);
  const trim = isPart ? `atrim=start=0${length ? `:end=${length}` : ''}` : undefined;
  const outputFlags = [
    ...tracks.flatMap((track, i) => [
      ...['-map', cutTracks.includes(track) ? `2:${cutTracks.indexOf(track)}` : `1:${track.stream.index}`],
      ...encoderFlags(track, i + 1, muxer, trim),
    ]),
    ...['-map_metadata', '1', '-map_chapters', '1', '-max_muxing_queue_size', '65536'],
    ...videoTags.flatMap(([name, value]) => ['-metadata:s:v:0', `${name}=${value}`]),
    ...(isFirst ? [] : ['-copypriorss:s', '0']),
    ...(length ? ['-t', length] : []),
  ];
  if (muxer !== 'matroska' && fileTags.some(([name]) => !MP4_TAG.test(name))) {
    outputFlags.push('-movflags', '+faststart+write_colr+use_metadata_tags');
  }
  return { inputFlags, outputFlags, feeder: cutter?.feeder };
}
