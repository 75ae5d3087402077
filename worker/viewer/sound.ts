import { SOUND_RATE, type SoundSpan } from '../../common/sound';
import type { Source } from '../media';
import { durationOf, lastAtMost } from '../media/input/timeline';
import { RebuiltSound } from '../media/output/rebuilt-sound';

const BYTES_PER_SAMPLE = 4;
/** A decoder needs a run-up after a seek, and a seek may land late. */
const RUN_UP = 1;

/** A piece of the first sound track, placed as an export would place it, so that it stays in step with the picture. */
export async function readSound(
  { media: { file, timeline }, timestamps, frameCount }: Source,
  { start, length }: SoundSpan,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const bytes = Buffer.alloc(BYTES_PER_SAMPLE * Math.round(length * SOUND_RATE));
  const first = file?.streams.find(({ codec_type }) => codec_type === 'audio');
  if (!file || !first) return bytes;
  const from = Math.max(0, lastAtMost(timestamps, start));
  const speed = durationOf(file.timeline) / durationOf(timeline);
  const sound = new RebuiltSound({
    file,
    speed,
    margin: RUN_UP,
    track: { ...first, sample_fmt: 's16', sample_rate: `${SOUND_RATE}`, channels: 2 },
    range: { from, to: frameCount },
    lead: (timestamps[from] - start) * speed,
  });
  let filled = 0;
  for await (const chunk of sound.samples(signal)) {
    filled += chunk.copy(bytes, filled);
    if (filled === bytes.length) break;
  }
  return bytes;
}
