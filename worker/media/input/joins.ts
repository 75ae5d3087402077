// Camcorders and recorders write scenes one after another into an MPEG stream, each with a clock of its own.
import type { Input } from '../ffmpeg/arguments';
import type { Extent, Jump } from './extent';
import type { ProbedPackets, ProbedStream } from './probe';

/** A clock that goes back by less than this many seconds, between key frames, only jitters. */
const JITTER = 0.5;
/** A damaged time jumps away and back within this many packets. */
const SPIKE = 3;
/** Sound and picture of one moment are stored within this many seconds of each other. */
const INTERLEAVE = 2;

function playsThrough({ start = Infinity, end, jumps }: Extent, { from, to }: Jump): boolean {
  const breaks = jumps.some((jump) => Math.abs(jump.from - from) < INTERLEAVE);
  return !breaks && start < from + INTERLEAVE && end > to - INTERLEAVE;
}

function joinsIn(jumps: Jump[], sounds: Extent[]): Jump[] {
  const undoes = (a?: Jump, b?: Jump): boolean =>
    !!a && !!b && b.packet - a.packet <= SPIKE && b.to > a.from && b.to - a.from < JITTER;
  return jumps.filter((jump, i) => {
    if (undoes(jumps[i - 1], jump) || undoes(jump, jumps[i + 1]) || jump.after === jump.before) return false;
    if (jump.to < jump.from) return jump.key || jump.from - jump.to > JITTER;
    // A picture that stands while its sound goes on is a slide.
    return !sounds.some((sound) => playsThrough(sound, jump));
  });
}

/** The recordings of a file of `bytes`, each as an input of its own. Nothing if it holds only one. */
export function splitAtJoins(
  { path, bytes }: { path: string; bytes: number },
  { format: { format_name: format }, streams, extents }: ProbedPackets,
  video: ProbedStream,
): Input[] | undefined {
  if (format !== 'mpeg' && format !== 'mpegts') return undefined;
  const sounds = streams.flatMap(({ codec_type, index }) => (codec_type === 'audio' && extents[index]) || []);
  const soundJumps = sounds.flatMap(({ jumps }) => jumps);
  const edges = joinsIn(extents[video.index]?.jumps ?? [], sounds).map((join) => {
    const starts = soundJumps.map(({ after }) => after).filter((at) => at > join.before);
    const after = Math.min(join.after, ...starts);
    const before = Math.max(
      join.before,
      ...soundJumps.map(({ before }) => before).filter((at) => at < after),
    );
    // A transport stream's tables come before its first packet.
    return { end: after, start: format === 'mpegts' ? before + 1 : after };
  });
  if (edges.length === 0) return undefined;
  return [0, ...edges.map(({ start }) => start)].map((start, i) => ({
    path,
    slice: { start, end: edges[i]?.end ?? bytes, format },
  }));
}

/** The sound track of one recording that continues `track` of the whole file. */
export function sameTrack(
  track: ProbedStream,
  whole: ProbedStream[],
  recording: ProbedStream[],
): ProbedStream | undefined {
  if (track.id === undefined) return recording[track.index];
  const [all, own] = [whole, recording].map((list) => list.filter((each) => each.codec_type === 'audio'));
  const same = own.find(({ id }) => id === track.id);
  // Recorders number their tracks as they like, so the first track never falls silent while there is another.
  return same ?? (all[0]?.id === track.id ? own[0] : undefined);
}
