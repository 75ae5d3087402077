// SMPTE ST 12 timecode, as "HH:MM:SS:FF". A semicolon before the frames marks drop-frame counting.

const TIMECODE = /^(\d{1,2}):([0-5]\d):([0-5]\d)([:;.])(\d{2,3})$/;

export const isTimecode = (text = ''): boolean => TIMECODE.test(text);

/** The timecode `frames` after `start`, which must be one. It wraps at midnight. */
export function timecodeAfter(start: string, frames: number, frameRate: number): string {
  const [, hh, mm, ss, mark, ff] = TIMECODE.exec(start) ?? [];
  const base = Math.max(1, Math.round(frameRate));
  /** The numbers that drop-frame counting skips at the start of nine minutes in ten. */
  const skipped = mark !== ':' && base % 30 === 0 ? base / 15 : 0;
  const startOfMinute = (minute: number): number =>
    minute * 60 * base - skipped * (minute - Math.floor(minute / 10));

  const first = startOfMinute(60 * Number(hh) + Number(mm)) + Number(ss) * base + Number(ff);
  const count = (first + frames) % startOfMinute(24 * 60);
  let minute = Math.floor(count / (60 * base));
  while (count >= startOfMinute(minute + 1) + ((minute + 1) % 10 ? skipped : 0)) minute++;
  const rest = count - startOfMinute(minute);
  const [hours, minutes, seconds, frame] = [minute / 60, minute % 60, rest / base, rest % base].map((part) =>
    `${Math.floor(part)}`.padStart(2, '0'),
  );
  return `${hours}:${minutes}:${seconds}${skipped ? ';' : ':'}${frame}`;
}
