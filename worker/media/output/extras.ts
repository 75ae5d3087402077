import type { FrameRange } from '../../../common/frames';
import { formatSeconds, inputFlags, nutInput, offsetFlags, QUIET, seekFlags } from '../ffmpeg/arguments';
import type { Tags } from '../input/probe';
import type { VideoFile } from '../input/media';
import { durationOf, type Timeline } from '../input/timeline';
import type { Clock } from './clock';
import type { Muxer } from './formats';
import { MARGIN, RebuiltSound } from './rebuilt-sound';
import { CLOSE_GAPS, planTracks, type Target, type Track } from './tracks';

/** More for the encoder to do than encode the pictures, which are its first input. */
export interface Extras {
  inputFlags: string[];
  outputFlags: string[];
  /** The arguments of another ffmpeg, whose output is the encoder's first side input. */
  feeder?: string[];
  /** Its other side inputs. */
  sounds: RebuiltSound[];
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

export const lastingTags = (tags: Tags = {}): [string, string][] =>
  Object.entries(tags).filter(([name, value]) => !STALE_TAG.test(name) && value !== 'und');

/** When the first of a file's streams starts. A negative time is an encoder's warm-up, which is never heard. */
const fileStart = ({ format }: VideoFile): number => Math.max(0, Number(format.start_time ?? 0));

/** Whether the pictures of an export are timed by another clock than the file's other streams. */
export const isRetimed = (file: VideoFile, timeline: Timeline): boolean =>
  file.recordings.length > 1 || timeline !== file.timeline;

const isMended = ({ recordings }: VideoFile): boolean => Boolean(recordings[0].table.mended);

/** The earliest time of all else that goes into the export, if it is on the pictures' clock. */
export const soundStartOf = (file: VideoFile, timeline: Timeline): number | undefined =>
  isRetimed(file, timeline) || isMended(file) ? undefined : fileStart(file);

/** ffmpeg would take six channels or eight for surround sound, and filter one of them for the subwoofer. */
const NO_GUESS = ['-guess_layout_max', '2'];

function sourceInput(file: VideoFile, start = 0): string[] {
  const seek = start - MARGIN > fileStart(file) ? seekFlags(start - MARGIN) : [];
  return [...seek, ...NO_GUESS, ...inputFlags({ path: file.path, probe: file.recordings[0].soundProbe })];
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
    ...[...QUIET, '-copyts', ...offsetFlags(), ...sourceInput(file, start)],
    ...tracks.flatMap(({ stream }) => ['-map', `0:${stream.index}`]),
    ...(isFirst ? [] : ['-ss', formatSeconds(from)]),
    ...(end === undefined ? [] : ['-to', formatSeconds(cutFor(end))]),
    ...['-c', 'copy', '-map_chapters', '-1', '-output_ts_offset', `${MARGIN}`, '-f', 'nut', 'pipe:1'],
  ];
  return { feeder, input: ['-itsoffset', formatSeconds(from - MARGIN - start), ...nutInput(3)] };
}

const metadataFlags = (stream: string, tags: [string, string][]): string[] =>
  tags.flatMap(([name, value]) => [`-metadata:s:${stream}`, `${name}=${value}`]);

function encoderFlags(
  { stream, codec = 'copy', mix, rebuilt }: Track,
  index: number,
  muxer: Muxer,
  trim: string[],
): string[] {
  const flags = [
    `-c:${index}`,
    codec,
    ...(rebuilt ? metadataFlags(`${index}`, lastingTags(stream.tags)) : []),
  ];
  const language = muxer === 'mov' && QUICKTIME_LANGUAGES.get(stream.tags?.language);
  if (language) flags.push(`-metadata:s:${index}`, `language=${language}`);
  if (codec === 'aac')
    flags.push(`-b:${index}`, `${Math.min(96 * (mix?.channels ?? stream.channels ?? 2), 768)}k`);
  if (stream.codec_type !== 'audio' || codec === 'copy') return flags;
  return [...flags, `-filter:${index}`, [...(mix ? [mix.filter] : []), CLOSE_GAPS, ...trim].join(',')];
}

/** Whether no packet of a track ends within a part. ffmpeg cannot copy a track that has none. */
function isSilentIn({ stream }: Track, { start, end = Infinity }: Clock): boolean {
  const { firstPacket = -Infinity, longestPacket = 0, packetsEnd = Infinity } = stream;
  return firstPacket + longestPacket >= end || (Number.isFinite(packetsEnd) && packetsEnd <= start);
}

function mainInput(file: VideoFile, start: number, retimed: boolean): string[] {
  if (retimed) return ['-copyts', ...sourceInput(file)];
  // Where the source's clock goes back, ffmpeg is left to mend it, and then counts from the start of the file.
  if (isMended(file)) return [...offsetFlags(fileStart(file) - start), ...sourceInput(file)];
  return ['-copyts', ...offsetFlags(-start), ...sourceInput(file, start)];
}

/** Carries the source's sound, subtitles, chapters and metadata into an export. */
export function extrasOf(
  { file, timeline, range }: { file: VideoFile; timeline: Timeline; range: FrameRange },
  clock: Clock,
  { muxer, share }: Target,
): Extras | undefined {
  const { start, end } = clock;
  const isFirst = range.from === 0;
  const isPart = !isFirst || end !== undefined;
  const retimed = isRetimed(file, timeline);
  const isCutByPackets = ({ stream, codec }: Track): boolean =>
    isPart && stream.codec_type === 'audio' && codec === 'copy';
  const cut = isPart && (muxer !== 'mp4' || isMended(file));
  const tracks = planTracks(file, { muxer, share, cut, retimed }).filter(
    (track) => track.codec && !(isCutByPackets(track) && isSilentIn(track, clock)),
  );
  const reelName = file.streams.map(({ tags }) => tags?.reel_name).find(Boolean);
  const fileTags = lastingTags(file.format.tags);
  const videoTags = lastingTags({ ...file.video.tags, ...(reelName && { reel_name: reelName }) });
  const nothingToCarry = tracks.length + file.chapters.length + fileTags.length + videoTags.length === 0;
  if (nothingToCarry || muxer === 'image2') return undefined;

  const cutTracks = tracks.filter(isCutByPackets);
  const cutter = cutTracks.length > 0 ? packetCutter(file, cutTracks, clock, isFirst) : undefined;
  const rebuilt = tracks.filter((track) => track.rebuilt);
  const timing = {
    lead: timeline.times[range.from] - start,
    speed: durationOf(file.timeline) / durationOf(timeline),
  };
  const sounds = rebuilt.map(({ stream }) => new RebuiltSound({ file, track: stream, range, ...timing }));
  // Input 0 is the pictures, and 1 the source. Side input N is input 2 + N, on descriptor 3 + N.
  const sideOf = (sound: number): number => sound + (cutter ? 1 : 0);
  const soundInputs = sounds.flatMap(({ flags }, i) => [
    ...NO_GUESS,
    ...flags,
    '-protocol_whitelist',
    'pipe',
    '-i',
    `pipe:${3 + sideOf(i)}`,
  ]);
  const origin = (track: Track): string => {
    if (track.rebuilt) return `${2 + sideOf(rebuilt.indexOf(track))}:0`;
    return cutTracks.includes(track) ? `2:${cutTracks.indexOf(track)}` : `1:${track.stream.index}`;
  };

  const length = end === undefined ? undefined : formatSeconds(end - start);
  const trim = isPart ? [`atrim=start=0${length ? `:end=${length}` : ''}`] : [];
  const outputFlags = [
    ...tracks.flatMap((track, i) => ['-map', origin(track), ...encoderFlags(track, i + 1, muxer, trim)]),
    ...['-map_metadata', '1', '-map_chapters', retimed ? '-1' : '1', '-max_muxing_queue_size', '65536'],
    ...metadataFlags('v:0', videoTags),
    ...(isFirst ? [] : ['-copypriorss:s', '0']),
    ...(length ? ['-t', length] : []),
  ];
  if (muxer !== 'matroska' && fileTags.some(([name]) => !MP4_TAG.test(name))) {
    outputFlags.push('-movflags', '+faststart+write_colr+use_metadata_tags');
  }
  return {
    inputFlags: [...mainInput(file, start, retimed), ...(cutter?.input ?? []), ...soundInputs],
    outputFlags,
    feeder: cutter?.feeder,
    sounds,
  };
}
