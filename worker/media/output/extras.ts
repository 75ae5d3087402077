import type { FrameRange } from '../../../common/frames';
import { fileInput, formatSeconds } from '../ffmpeg/arguments';
import type { Container, Tags } from '../input/probe';
import type { Source } from '../input/source';
import type { Extras } from './encoder';
import type { Muxer } from './formats';
import { planTracks, type Track } from './tracks';

/** Tags that describe how the source was stored, and would be false of the export. */
const STALE_TAG =
  /^(encoder|major_brand|minor_version|compatible_brands|vendor_id|handler_name|rotate|duration|bps|number_of_\w+|_statistics_\w+)(-\w+)?$/i;
/** Tags that mp4 has a place of their own for, where every player looks. */
const MP4_TAG =
  /^(title|artist|album|album_artist|composer|comment|genre|copyright|date|description|synopsis|show|network|episode_id|grouping|lyrics|track|disc|location|creation_time|timecode)(-\w+)?$/i;
/** A seek for sound starts this many seconds early, since streams are not stored in step. */
const SEEK_MARGIN = 10;

export const lastingTags = (tags: Tags = {}): [string, string][] =>
  Object.entries(tags).filter(([name]) => !STALE_TAG.test(name));

/** The stretch of the source's clock that an export covers. The first and last parts take all the sound beyond. */
function spanOf(
  { reel, frameCount }: Source,
  { format }: Container,
  { from, to }: FrameRange,
): { start: number; length?: number } {
  const { times, seekable } = reel.timeline;
  const fileStart = Math.max(0, Number(format.start_time ?? 0));
  const start = from === 0 && seekable ? Math.min(fileStart, times[0]) : times[from];
  return { start, length: to < frameCount ? times[to] - start : undefined };
}

function trackFlags({ stream, codec = 'copy' }: Track, index: number, trim: string | undefined): string[] {
  const flags = ['-map', `1:${stream.index}`, `-c:${index}`, codec];
  if (codec === 'aac') flags.push(`-b:${index}`, `${Math.min(96 * (stream.channels ?? 2), 768)}k`);
  if (stream.codec_type === 'audio' && codec !== 'copy' && trim) flags.push(`-filter:${index}`, trim);
  return flags;
}

/** Carries the source's sound, subtitles, chapters and metadata into an export of `range`. */
export function extrasOf(source: Source, range: FrameRange, muxer: Muxer): Extras | undefined {
  const { file, timeline } = source.reel;
  if (!file || muxer === 'image2') return undefined;
  const isPart = range.from > 0 || range.to < source.frameCount;
  const tracks = planTracks(file, muxer, isPart).filter(({ codec }) => codec);
  const [fileTags, videoTags] = [file.format.tags, file.video.tags].map(lastingTags);
  if (tracks.length + file.chapters.length + fileTags.length + videoTags.length === 0) return undefined;

  const { start, length } = spanOf(source, file, range);
  const fileStart = Number(file.format.start_time ?? 0);
  // Where the source's clock jumps, ffmpeg is left to mend it, and then counts from the start of the file.
  const inputFlags = timeline.seekable
    ? ['-copyts', '-itsoffset', formatSeconds(-start)]
    : ['-itsoffset', formatSeconds(fileStart - start)];
  if (timeline.seekable && start - SEEK_MARGIN > fileStart) {
    inputFlags.push('-noaccurate_seek', '-seek_timestamp', '1', '-ss', formatSeconds(start - SEEK_MARGIN));
  }

  const trim = isPart ? `atrim=start=0${length ? `:end=${formatSeconds(length)}` : ''}` : undefined;
  const outputFlags = [
    ...tracks.flatMap((track, i) => trackFlags(track, i + 1, trim)),
    ...['-map_metadata', '1', '-map_chapters', '1', '-max_muxing_queue_size', '65536'],
    ...videoTags.flatMap(([name, value]) => ['-metadata:s:v:0', `${name}=${value}`]),
    ...(range.from > 0 ? ['-ss', '0'] : []),
    ...(length ? ['-t', formatSeconds(length)] : []),
  ];
  if (muxer !== 'matroska' && fileTags.some(([name]) => !MP4_TAG.test(name))) {
    outputFlags.push('-movflags', '+faststart+write_colr+use_metadata_tags');
  }
  return {
    inputFlags: [...inputFlags, ...fileInput(source.path)],
    outputFlags,
    lead: timeline.times[range.from] - start,
  };
}
