import { parseRatio, type Input } from '../ffmpeg/arguments';
import { spreadStamps, tableOfFrames, tableOfPackets, tickOf, type FrameTable } from './frame-table';
import { noEntries, probeFirstFrames, probeFrames, probeHeader } from './probe';
import type { ProbedFrame, ProbedPackets, ProbedStream } from './probe';
import { timelineOf, withoutSoftPulldown, type Timeline } from './timeline';

/** A stretch of a video file that has one clock. Most files are one recording. */
export interface Recording {
  /** Where it lies in the file, whose path may change. */
  place: Omit<Input, 'path'>;
  /** How far to read to learn of its sound. */
  soundProbe?: Input['probe'];
  streams: ProbedStream[];
  video: ProbedStream;
  table: FrameTable;
  timeline: Timeline;
  firstFrames: ProbedFrame[];
}

/** ffmpeg's own reach, which is added to the start of a late track. It keeps all that it reads in memory. */
const PROBE = { bytes: 5e6, seconds: 5, mostBytes: 2 ** 30 };

/** Interlacing and HDR metadata may show only in decoded pictures. Other clips are spared the second probe. */
function needsDecoding({ field_order, color_transfer, codec_name = '' }: ProbedStream): boolean {
  const neverInterlaced = /^(vp\d|av1|a?png|gif|theora)$/.test(codec_name);
  return (field_order !== 'progressive' && !neverInterlaced) || color_transfer === 'smpte2084';
}

/** Sound that starts late is not described at the start of an MPEG or FLV file, so this reads on to it. */
async function withLateSound(
  input: Input,
  { streams, extents, format }: ProbedPackets,
  signal: AbortSignal,
): Promise<Pick<Recording, 'streams' | 'soundProbe'>> {
  const start = Number(format.start_time ?? 0);
  const late = streams.filter(({ codec_type, channels, index, firstPacket = start }) => {
    const position = extents[index]?.firstPosition ?? Infinity;
    const unseen = !channels || position > PROBE.bytes / 2 || firstPacket - start > PROBE.seconds / 2;
    return codec_type === 'audio' && unseen && position < PROBE.mostBytes;
  });
  if (late.length === 0 || !/^(mpeg|flv)/.test(format.format_name)) return { streams };
  const soundProbe = {
    bytes: PROBE.bytes + Math.max(...late.map(({ index }) => extents[index]?.firstPosition ?? 0)),
    seconds: PROBE.seconds + Math.max(0, ...late.map(({ firstPacket = start }) => firstPacket - start)),
  };
  const again = await probeHeader({ ...input, probe: soundProbe }, signal);
  const described = (stream: ProbedStream): ProbedStream =>
    late.includes(stream) ? { ...stream, ...again.streams[stream.index] } : stream;
  return { streams: streams.map(described), soundProbe };
}

/** A file that breaks off ends in packets that are not whole. This leaves out the frames that they do not give. */
async function withoutBrokenTail(
  table: FrameTable,
  { input, video }: { input: Input; video: ProbedStream },
  signal: AbortSignal,
): Promise<FrameTable> {
  const key = table.keys.at(-2) ?? 0;
  const from = key > 0 ? table.stamps[key] : undefined;
  const { shown } = await probeFrames({ input, stream: video.index, from }, signal);
  const decoded = new Set(shown.map((tick) => tick * tickOf(video)));
  if (!decoded.has(table.stamps[key])) return table;
  const stamps = table.stamps.filter((stamp, i) => i < key || decoded.has(stamp));
  return { stamps, keys: table.keys.filter((each) => stamps[each] === table.stamps[each]) };
}

/** Lists a recording's frames: from its packets where they tell, and otherwise by decoding it. */
export async function indexRecording(
  {
    input,
    probed,
    video,
    cutShort,
  }: { input: Input; probed: ProbedPackets; video: ProbedStream; cutShort?: boolean },
  signal: AbortSignal,
): Promise<Recording> {
  const stream = video.index;
  const firstFrames = needsDecoding(video)
    ? await probeFirstFrames({ input, stream, packets: 12 }, signal)
    : [];
  let table = tableOfPackets(probed.packets[stream] ?? noEntries(), video, firstFrames);
  if (table && cutShort) table = await withoutBrokenTail(table, { input, video }, signal);
  table ??= tableOfFrames(await probeFrames({ input, stream }, signal), video);

  const declared = [video.r_frame_rate, video.avg_frame_rate].flatMap((text) => parseRatio(text) ?? []);
  const timeline = timelineOf(spreadStamps(table.stamps), table.keys, declared);
  const mayRepeatFields =
    /^(mpeg2video|vc1)$/.test(video.codec_name ?? '') || probed.format.format_name.startsWith('mpeg');
  return {
    ...(await withLateSound(input, probed, signal)),
    place: { slice: input.slice },
    video,
    table,
    firstFrames,
    timeline: mayRepeatFields ? withoutSoftPulldown(timeline) : timeline,
  };
}
