import { Failure } from '../../common/failure';
import { SOUND_RATE, type SoundSpan } from '../../common/sound';
import { ffmpegPath, type Source } from '../media';
import { fileInput, formatSeconds, QUIET } from '../media/ffmpeg/arguments';
import { Child } from '../media/ffmpeg/child';

const BYTES_PER_SAMPLE = 4;
/** A decoder needs a run-up after a seek, and a seek may land late. */
const RUN_UP = 1;

/** A piece of the first sound track, placed by the file's own times so that it stays in step with the picture. */
export async function readSound(
  { reel, info }: Source,
  { start, length }: SoundSpan,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const bytes = Buffer.alloc(BYTES_PER_SAMPLE * Math.round(length * SOUND_RATE));
  if (!reel.file || info.soundTracks === 0) return bytes;
  const { times, seekable } = reel.timeline;
  const seek =
    seekable && start > RUN_UP
      ? ['-seek_timestamp', '1', '-ss', formatSeconds(times[0] + start - RUN_UP)]
      : [];
  // Time starts at the piece. What lies before is dropped, and a gap is filled with silence.
  const filters = [
    `asetpts=PTS-(${formatSeconds((seekable ? times[0] : 0) + start)})/TB`,
    'atrim=start=0',
    `aresample=${SOUND_RATE}:async=1:min_hard_comp=0.02:first_pts=0`,
    `atrim=end=${formatSeconds(length)}`,
  ];
  const input = [...seek, ...(seekable ? ['-copyts'] : []), ...fileInput(reel.file.path)];
  const output = ['-map', '0:a:0', '-af', filters.join(), '-ac', '2', '-f', 's16le', 'pipe:1'];
  const child = new Child(ffmpegPath(), [...QUIET, ...input, ...output], { signal });
  let filled = 0;
  child.output.on('data', (chunk: Buffer) => (filled += chunk.copy(bytes, filled)));
  await child.succeeded(
    (complaint) => new Failure('unreadable', `The sound cannot be played: ${complaint}.`),
  );
  return bytes;
}
