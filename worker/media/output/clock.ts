import type { FrameRange } from '../../../common/frames';
import { reduced } from '../../../common/interpretation';
import { valueOf, type Ratio } from '../ffmpeg/arguments';
import type { Dialect } from '../ffmpeg/version';
import type { Timeline } from '../input/timeline';
import type { Muxer } from './formats';

/** How the frames of an export are timed. */
export interface Clock {
  /** The time on the source's clock at which the export starts. Sound may start before the first frame. */
  start: number;
  /** Where the export ends on the source's clock, unless it runs to the end. */
  end?: number;
  ticksPerSecond: number;
  tickOf(frame: number): number;
  /** The rate that the file declares, which also gives the last frame its length. */
  rate: Ratio;
  /** The unit of the encoder's timestamps. */
  timeBase: Ratio;
  /** Whether the encoder may store frames out of order. */
  mayReorder: boolean;
}

const FINE_CLOCK = 90_000;
/** The finest unit from which an old ffmpeg still derives a length for a frame. */
const COARSE_UNIT = { num: 1, den: 999 };

interface Setting {
  muxer: Muxer;
  dialect: Dialect;
  /** The earliest time, on the source's clock, of all else that goes into the file. */
  soundStart?: number;
  /** Frames stored for each one sent. */
  cadence?: Ratio;
}

export function clockFor(
  { times, rate, steady }: Timeline,
  { from, to }: FrameRange,
  { muxer, dialect, soundStart = Infinity, cadence = { num: 1, den: 1 } }: Setting,
): Clock {
  // A steady clip is timed by its beat, which undoes the rounding in the source's own times.
  const ticksPerSecond = steady ? rate.num * Math.ceil(10_000 / rate.num) : FINE_CLOCK;
  const timeOf = (frame: number): number => (steady ? times[0] + frame / valueOf(rate) : times[frame]);
  const end = to < times.length ? timeOf(to) : undefined;
  // Parts are joined end to end, so a part's last frame has to last until the next part's first.
  const lastRate =
    end === undefined || steady
      ? rate
      : { num: FINE_CLOCK, den: Math.ceil((end - times[to - 1]) * FINE_CLOCK) };

  let lead = from === 0 ? Math.max(0, times[0] - soundStart) : 0;
  let timeBase = { num: 1, den: ticksPerSecond * cadence.num };
  // An old ffmpeg makes the last frame one unit long, or drops it if the unit is under a millisecond.
  const coarse = !dialect.timesLastFrame && (muxer === 'mp4' || muxer === 'mov');
  // Frames that are left when others are dropped are timed by counting them.
  const counted = cadence.den > 1;
  if (coarse || counted) {
    timeBase = steady || counted ? reduced(rate.den * cadence.den, rate.num * cadence.num) : COARSE_UNIT;
    lead = Math.ceil(lead / valueOf(timeBase) - 0.01) * valueOf(timeBase);
  }

  const leadTicks = Math.round(lead * ticksPerSecond);
  return {
    start: timeOf(from) - lead,
    end,
    ticksPerSecond,
    tickOf: (frame) => leadTicks + Math.round((timeOf(frame) - timeOf(from)) * ticksPerSecond),
    rate: lastRate,
    timeBase,
    mayReorder: steady || (!coarse && end === undefined && from === 0),
  };
}
