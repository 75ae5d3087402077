import { timecodeAfter } from '../../../common/timecode';
import { valueOf } from '../ffmpeg/arguments';
import type { Source } from '../input/source';

/** The source's timecode `seconds` after its first frame, as an export of `frameRate` counts it. */
export function timecodeAt({ info, media }: Source, seconds: number, frameRate: number): string | undefined {
  const { timecode, detected } = info;
  if (!timecode) return undefined;
  const ownRate = media.file ? valueOf(media.file.timeline.rate) : (detected?.frameRate ?? frameRate);
  const scale = Math.round(frameRate) / Math.max(1, Math.round(ownRate));
  const start = timecode.replace(/\d+$/, (frames) =>
    `${Math.floor(Number(frames) * scale)}`.padStart(2, '0'),
  );
  return timecodeAfter(start, Math.round(seconds * frameRate), frameRate);
}
