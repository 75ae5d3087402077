import { createInterface } from 'node:readline';
import { Failure } from '../../../common/failure';
import { MAX_FRAMES } from '../../../common/limits';
import { formatSeconds, inputFlags, nutInput, type Input } from '../ffmpeg/arguments';
import { Child } from '../ffmpeg/child';
import { ffprobePath } from '../ffmpeg/version';
import { named } from '../files';
import { Extent } from './extent';
import { tooManyFrames } from './limits';

export type Tags = Record<string, string>;
export type SideData = { side_data_type?: string } & Record<string, string | number | undefined>;

/** What ffprobe says of a stream and of a decoded picture alike. */
export interface ProbedPicture {
  width?: number;
  height?: number;
  pix_fmt?: string;
  sample_aspect_ratio?: string;
  color_range?: string;
  color_space?: string;
  color_transfer?: string;
  color_primaries?: string;
  chroma_location?: string;
  side_data_list?: SideData[];
}

export interface ProbedFrame extends ProbedPicture {
  best_effort_timestamp?: number;
  interlaced_frame?: number;
  top_field_first?: number;
}

export interface ProbedStream extends ProbedPicture {
  index: number;
  /** In MPEG streams, the number that a track keeps from one recording to the next. */
  id?: string;
  codec_type?: string;
  codec_name?: string;
  codec_tag_string?: string;
  field_order?: string;
  closed_captions?: number;
  has_b_frames?: number;
  time_base?: string;
  r_frame_rate?: string;
  avg_frame_rate?: string;
  nb_frames?: string;
  sample_fmt?: string;
  sample_rate?: string;
  channels?: number;
  channel_layout?: string;
  /** These three are in seconds, and come from the packets. */
  longestPacket?: number;
  firstPacket?: number;
  packetsEnd?: number;
  disposition?: Record<string, number>;
  tags?: Tags;
}

export interface Container {
  streams: ProbedStream[];
  chapters: unknown[];
  format: { format_name: string; start_time?: string; duration?: string; tags?: Tags };
}

/** The packets or frames of a stream, in the order met, as columns. A missing time is NaN. */
export interface Entries {
  shown: number[];
  /** For a packet, when it is decoded. For a frame, the time that its own packet bore. */
  decoded: number[];
  /** K for a key frame, D for one that an edit list hides, C for a broken one. */
  flags: string[];
}

export const noEntries = (): Entries => ({ shown: [], decoded: [], flags: [] });

const field = (name: string): ((line: string) => number) => {
  const pattern = new RegExp(`"${name}": "?(-?[\\d.]+)`);
  return (line) => Number(pattern.exec(line)?.[1]);
};
const [streamOf, ptsOf, dtsOf, secondsOf] = ['stream_index', 'pts', 'dts', 'duration_time'].map(field);
const [positionOf, clockOf] = ['pos', 'dts_time'].map(field);
const [timeOf, keyOf, ownTimeOf] = ['best_effort_timestamp', 'key_frame', '(?:pkt_)?pts'].map(field);

interface Request {
  /** The file that messages name, and that is read unless `nut` is given. */
  input: Input;
  nut?: Uint8Array;
  args: string[];
  /** Takes the lines of a long list as they come, so that the list is never held as text. */
  onListLine?(line: string): void;
}

function unreadable(path: string, complaint: string, log: string): Failure {
  const message = /moov atom not found|ended prematurely/.test(log)
    ? `${named(path)} is cut short or damaged: its index is missing.`
    : `${named(path)} is not a video or a picture that ffmpeg can read (${complaint}).`;
  return new Failure('unreadable', message, { cause: log });
}

async function run<Report>(request: Request, signal: AbortSignal): Promise<Report & { log: string }> {
  const { nut, args, onListLine } = request;
  const { path } = request.input;
  const input = nut ? nutInput(0) : inputFlags(request.input);
  const child = new Child(await ffprobePath(), ['-v', 'error', '-of', 'json=c=1', ...args, ...input], {
    signal,
  });
  if (nut) void child.write(nut);
  child.endInput();

  const report: string[] = [];
  let inList = false;
  let refusal: unknown;
  createInterface({ input: child.output }).on('line', (line) => {
    if (onListLine && /^ {4}"\w+": /.test(line)) inList = /"(packets|frames)"/.test(line);
    try {
      if (inList) onListLine?.(line);
      else report.push(line);
    } catch (error) {
      refusal ??= error;
      child.kill();
    }
  });
  await child.ended;
  if (refusal) throw refusal;
  await child.succeeded((complaint) => unreadable(path, complaint, child.log));
  return { ...JSON.parse(report.join('\n')), log: child.log };
}

const DESCRIBE = ['-show_streams', '-show_chapters', '-show_format'];

export function probeHeader(input: Input, signal: AbortSignal): Promise<Container> {
  return run<Container>({ input, args: DESCRIBE }, signal);
}

export interface ProbedPackets extends Container {
  /** Of the video streams, by index. */
  packets: Entries[];
  /** Of every stream that has packets, by index. */
  extents: (Extent | undefined)[];
  log: string;
}

/** Reads through the whole input without decoding it. */
export async function probePackets(input: Input, signal: AbortSignal): Promise<ProbedPackets> {
  const packets: Entries[] = [];
  const extents: Extent[] = [];
  const onListLine = (line: string): void => {
    const flags = /"flags": "(\w+)"/.exec(line)?.[1];
    if (!flags) return;
    const stream = streamOf(line);
    const extent = (extents[stream] ??= new Extent());
    extent.add(clockOf(line), secondsOf(line) || 0, positionOf(line), flags.includes('K'));
    if (!line.includes('"video"')) return;
    const entries = (packets[stream] ??= noEntries());
    entries.shown.push(ptsOf(line));
    entries.decoded.push(dtsOf(line));
    // Interlaced video may take a packet for each field.
    if (entries.flags.push(flags) > 2 * MAX_FRAMES) throw tooManyFrames(input.path);
  };
  const entries = 'packet=codec_type,stream_index,pts,dts,dts_time,duration_time,pos,flags';
  const report = await run<Container>(
    { input, args: [...DESCRIBE, '-show_entries', entries], onListLine },
    signal,
  );
  const streams = report.streams.map((stream) => {
    const extent = extents.at(stream.index);
    return {
      ...stream,
      longestPacket: extent?.longestPacket,
      firstPacket: extent?.start,
      packetsEnd: extent?.end,
    };
  });
  return { ...report, streams, packets, extents };
}

/** Decodes a stream to its end, for files whose packets do not say when each frame is shown, or whether it can be. */
export async function probeFrames(
  { input, stream, from }: { input: Input; stream: number; from?: number },
  signal: AbortSignal,
): Promise<Entries> {
  const frames = noEntries();
  const onListLine = (line: string): void => {
    if (Number.isNaN(keyOf(line))) return;
    frames.shown.push(timeOf(line));
    frames.decoded.push(ownTimeOf(line));
    if (frames.flags.push(keyOf(line) ? 'K' : '') > MAX_FRAMES) throw tooManyFrames(input.path);
  };
  const args = [
    ...['-threads', '0', '-skip_idct', 'all', '-skip_loop_filter', 'all', '-select_streams', `${stream}`],
    ...(from === undefined ? [] : ['-read_intervals', `${formatSeconds(from)}%`]),
    ...['-show_entries', 'frame=key_frame,best_effort_timestamp,pts,pkt_pts', '-show_format'],
  ];
  await run({ input, args, onListLine }, signal);
  return frames;
}

/** Decodes the first few packets, for what only a picture says of itself. */
export async function probeFirstFrames(
  { input, nut, stream, packets }: { input: Input; nut?: Uint8Array; stream: number; packets: number },
  signal: AbortSignal,
): Promise<ProbedFrame[]> {
  const args = ['-select_streams', `${stream}`, '-read_intervals', `%+#${packets}`, '-show_frames'];
  return (await run<{ frames?: ProbedFrame[] }>({ input, nut, args }, signal)).frames ?? [];
}
