import type { ClipInfo } from '../../common/clip';
import { isTimecode, timecodeAfter } from '../../common/timecode';

type Timing = Pick<ClipInfo, 'timecode' | 'frameRate' | 'frameCount'>;

/** The source's own timecode, or else one that starts at zero. */
export const timecodeOf = (frame: number, { timecode, frameRate }: Timing): string =>
  timecodeAfter(timecode && isTimecode(timecode) ? timecode : '00:00:00:00', frame, frameRate);

const fieldsOf = (timecode: string): number[] => timecode.split(/[:;.]/).map(Number);
/** Rises with the timecode, whatever the rate. */
const rankOf = (fields: number[]): number => fields.reduce((rank, field) => 1000 * rank + field, 0);

/**
 * The frame that the user means: "120", "+10" or "-10" from `current`, or a timecode, whose leading fields may be
 * left as they are. NaN for anything else. One beyond the clip gives its nearer end.
 */
export function frameNamed(text: string, current: number, timing: Timing): number {
  const typed = text.replace(/[\s,]/g, '').replace('−', '-');
  if (/^[+-]?\d+$/.test(typed)) return (/^\d/.test(typed) ? 0 : current) + Number(typed);
  if (!/^\d{1,3}([:;.]\d{1,3}){1,3}$/.test(typed)) return NaN;
  const given = fieldsOf(typed);
  const wanted = rankOf([...fieldsOf(timecodeOf(current, timing)).slice(0, 4 - given.length), ...given]);
  const rankAt = (frame: number): number => rankOf(fieldsOf(timecodeOf(frame, timing)));
  const [first, last] = [rankAt(0), rankAt(timing.frameCount - 1)];
  // A clip may run past midnight.
  const unwrapped = (rank: number): number =>
    last < first && rank <= last ? rank + rankOf([24, 0, 0, 0]) : rank;
  let [low, high] = [0, timing.frameCount - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (unwrapped(rankAt(middle)) < unwrapped(wanted)) low = middle + 1;
    else high = middle;
  }
  return low;
}
