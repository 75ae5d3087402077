// Sound that cannot follow its own times into the export: that of joined recordings, or of a clip whose rate has
// been changed. Each recording's is decoded by itself, and cut or padded to the length of its pictures.
import { Readable } from 'node:stream';
import { Failure } from '../../../common/failure';
import type { FrameRange } from '../../../common/frames';
import { formatSeconds, inputFlags, offsetFlags, printedIn, QUIET, seekFlags } from '../ffmpeg/arguments';
import { Child } from '../ffmpeg/child';
import { ffmpegPath } from '../ffmpeg/programs';
import { named } from '../files';
import { sameTrack } from '../input/joins';
import type { ProbedStream } from '../input/probe';
import type { Recording } from '../input/recording';
import type { VideoFile } from '../input/media';
import { startOf } from '../input/timeline';
import { CLOSE_GAPS, pcmFor } from './tracks';

/** Streams are not stored in step, and sound may start before zero. This many seconds cover both. */
export const MARGIN = 10;
const SILENCE = Buffer.alloc(2 ** 16);

export interface SoundRequest {
  file: VideoFile;
  track: ProbedStream;
  range: FrameRange;
  /** Seconds of sound before the first frame. */
  lead: number;
  /** How much faster than in the file the pictures run. */
  speed: number;
  /** How many seconds early decoding starts. */
  margin?: number;
}

/** One recording's share. It starts at `from` on the recording's clock. */
interface Piece {
  recording: Recording;
  from: number;
  seconds: number;
}

function piecesOf({ file: { recordings, timeline }, range, lead }: SoundRequest): Piece[] {
  const pieces: Piece[] = [];
  let offset = 0;
  for (const recording of recordings) {
    const { times } = recording.timeline;
    const [from, to] = [Math.max(range.from, offset), Math.min(range.to, offset + times.length)];
    const early = pieces.length === 0 ? lead : 0;
    const seconds = startOf(timeline, to) - startOf(timeline, from) + early;
    if (from < to) pieces.push({ recording, from: times[from - offset] - early, seconds });
    offset += times.length;
  }
  return pieces;
}

function* silence(bytes: number): Generator<Buffer> {
  for (; bytes > 0; bytes -= SILENCE.length) yield SILENCE.subarray(0, bytes);
}

/** Raw samples for the encoder, which reads them with `flags`. */
export class RebuiltSound {
  readonly flags: string[];
  private readonly format: string;
  /** Samples are made at this rate and played at the track's own, which changes their speed. */
  private readonly rate: number;
  private readonly sampleBytes: number;

  constructor(private readonly request: SoundRequest) {
    const { track, speed } = request;
    const { sample_rate = '48000', channels = 2 } = track;
    this.format = pcmFor(track).slice('pcm_'.length);
    this.rate = Math.round(Number(sample_rate) / speed);
    this.sampleBytes = channels * (this.format === 's16le' ? 2 : 4);
    this.flags = ['-f', this.format, '-ar', sample_rate, '-ac', `${channels}`];
  }

  open(signal: AbortSignal): Readable {
    return Readable.from(this.samples(signal), { objectMode: false });
  }

  private bytesIn(seconds: number): number {
    return Math.round(seconds * this.rate) * this.sampleBytes;
  }

  async *samples(signal: AbortSignal): AsyncGenerator<Buffer> {
    const { file, range } = this.request;
    const pieces = piecesOf(this.request);
    let [sent, seconds] = [0, 0];
    for (const piece of pieces) {
      const due = this.bytesIn((seconds += piece.seconds));
      // Sound may outlast the clip's last picture.
      const most = piece === pieces.at(-1) && range.to === file.timeline.times.length ? Infinity : due;
      for await (const chunk of this.decoded(piece, signal)) {
        const taken = chunk.subarray(0, most - sent);
        sent += taken.length;
        yield taken;
        if (sent === most) break;
      }
      yield* silence(due - sent);
      sent = Math.max(sent, due);
    }
  }

  private async *decoded({ recording, from }: Piece, signal: AbortSignal): AsyncGenerator<Buffer> {
    const { file, track, margin = MARGIN } = this.request;
    const own = sameTrack(track, file.streams, recording.streams);
    if (!own?.channels) return;
    const seek = from - margin > recording.timeline.times[0] && !recording.table.mended;
    const filters = [`atrim=start=${formatSeconds(from)}`, "asetpts='if(N,0,print(T,8))*0+PTS'", CLOSE_GAPS];
    const args = [
      ...[...QUIET, '-copyts', ...offsetFlags(), ...(seek ? seekFlags(from - margin) : [])],
      ...inputFlags({ path: file.path, ...recording.place, probe: recording.soundProbe }),
      ...[
        '-map',
        `0:${own.index}`,
        '-af',
        filters.join(','),
        '-ar',
        `${this.rate}`,
        '-ac',
        `${track.channels}`,
      ],
      ...['-f', this.format, 'pipe:1'],
    ];
    let started: (time: number) => void;
    const start = new Promise<number>((resolve) => (started = resolve));
    const takeLogLine = (line: string): boolean => {
      const time = printedIn(line);
      if (time !== undefined) started(time);
      return time !== undefined;
    };
    const child = new Child(ffmpegPath(), args, { signal, takeLogLine });
    try {
      let first = true;
      for await (const chunk of child.output) {
        if (first)
          yield* silence(this.bytesIn((await Promise.race([start, child.ended.then(() => from)])) - from));
        first = false;
        yield chunk;
      }
      await child.succeeded(
        (complaint) =>
          new Failure('unreadable', `The sound of ${named(file.path)} could not be decoded: ${complaint}.`, {
            cause: child.log,
          }),
      );
    } finally {
      await child.stop();
    }
  }
}
