import { parseRatio, valueOf } from '../ffmpeg/arguments';
import type { Entries, ProbedFrame, ProbedStream } from './probe';
import { DEFAULT_RATE, frameAt, medianStep, stepsOf } from './timeline';

/** The frames of a recording, and how to tell which one a decoder has given. */
export interface FrameTable {
  /** Seconds on the recording's clock. They never fall, but two may be equal. */
  stamps: Float64Array;
  /** The frames at which decoding can start, rising. */
  keys: number[];
  /**
   * Given if decoded frames do not bear their stamps, and have to be counted: the time that each key frame
   * does bear. Without keys, the count starts with the file.
   */
  keyStamps?: number[];
  /** The stamps are made up, because the file's own are missing or go back. */
  mended?: boolean;
}

/** The most frames that a decoder holds back. */
const LONGEST_DELAY = 16;
/** Every container can tell two times this far apart, in seconds. */
const LEAST_STEP = 0.001;

export const tickOf = ({ time_base }: ProbedStream): number =>
  valueOf(parseRatio(time_base) ?? { num: 1, den: 1 });

const neverFalls = (values: ArrayLike<number>): boolean => stepsOf(values).every((step) => step >= 0);
const isKey = (flags: string): boolean => flags.includes('K');

function timedTable(stamps: Float64Array, keyStamps: number[]): FrameTable {
  const keys = keyStamps.map((stamp) => frameAt(stamps, stamp)).sort((a, b) => a - b);
  // A seek cannot choose between two frames of one time.
  return { stamps, keys: keys.filter((key) => stamps[key] !== stamps[key + 1]) };
}

/** A frame's length in ticks if each field has a packet of its own, as in AVCHD. */
function pairedFieldStep(packets: Entries, firstFrames: ProbedFrame[]): number | undefined {
  if (!firstFrames.some((frame) => frame.interlaced_frame)) return undefined;
  const frameStep = medianStep(firstFrames.map((frame) => frame.best_effort_timestamp ?? NaN));
  const packetStep = medianStep(packets.decoded);
  return frameStep && packetStep && frameStep > 1.5 * packetStep ? frameStep : undefined;
}

/** The table that the packets give, or nothing if only decoding can tell. */
export function tableOfPackets(
  packets: Entries,
  stream: ProbedStream,
  firstFrames: ProbedFrame[],
): FrameTable | undefined {
  const { shown, decoded, flags } = packets;
  const firstKey = flags.findIndex(isKey);
  if (firstKey < 0 || shown.some(Number.isNaN)) return undefined;
  if (!neverFalls(decoded.filter((tick) => !Number.isNaN(tick)))) return undefined;
  // A remux from AVI leaves B-frames with times in the order of decoding.
  if (stream.has_b_frames && neverFalls(shown) && !flags.every(isKey)) return undefined;

  // What comes before the first key frame, in the file or on the screen, cannot be decoded.
  const visible = shown.filter(
    (tick, i) => i >= firstKey && tick >= shown[firstKey] && !flags[i].includes('D'),
  );
  let ticks = Float64Array.from(visible).sort();
  const frameStep = pairedFieldStep(packets, firstFrames);
  if (frameStep) {
    let last = -Infinity;
    ticks = ticks.filter((tick) => tick - last > 0.75 * frameStep && (last = tick) === tick);
  }
  // Two packets of one time are two frames, or one and a reference that is never shown.
  if (ticks.length === 0 || stepsOf(ticks).includes(0)) return undefined;
  const tick = tickOf(stream);
  return timedTable(
    ticks.map((time) => time * tick),
    shown.filter((_, i) => isKey(flags[i])).map((time) => time * tick),
  );
}

/** For frames that come out in their true order, each with the time of its place in the file. */
function reorderedTable({ decoded, flags }: Entries, stream: ProbedStream): FrameTable | undefined {
  const own = Float64Array.from(decoded, (time) => time * tickOf(stream));
  const stamps = own.slice().sort();
  const movedLittle = (time: number, i: number): boolean =>
    Math.abs(frameAt(stamps, time) - i) <= LONGEST_DELAY;
  if (own.some(Number.isNaN) || neverFalls(own) || !own.every(movedLittle)) return undefined;
  // ffmpeg may give a frame the time of one a little later, so keys that lie close could be confused.
  const all = Array.from(own.keys()).filter((i) => isKey(flags[i]));
  const slack = (stream.has_b_frames ?? 0) + 1;
  const keys = all.filter((key, i) => i === 0 || stamps[all[i - 1] + slack] < own[key]);
  return { stamps, keys, keyStamps: keys.map((key) => own[key]) };
}

/** Times that never fall. Where one is missing or goes back, the frame follows at the usual step. */
function mendedTicks(shown: number[], usualStep: number): Float64Array {
  // One time that is out of place moves no other.
  const given = shown.map((tick, i) => {
    const [before, after] = [shown[i - 1], shown[i + 1]];
    return before < after && !(before <= tick && tick <= after) ? (before + after) / 2 : tick;
  });
  const ticks = new Float64Array(given.length).fill(given[0] || 0);
  stepsOf(given).forEach((step, i) => (ticks[i + 1] = ticks[i] + (step >= 0 ? step : usualStep)));
  return ticks;
}

export function tableOfFrames(frames: Entries, stream: ProbedStream): FrameTable {
  const reordered = reorderedTable(frames, stream);
  if (reordered) return reordered;

  const { shown, flags } = frames;
  const tick = tickOf(stream);
  const declared = parseRatio(stream.avg_frame_rate) ?? parseRatio(stream.r_frame_rate) ?? DEFAULT_RATE;
  const stamps = mendedTicks(shown, medianStep(shown) ?? 1 / valueOf(declared) / tick).map(
    (time) => time * tick,
  );
  // The frames that a decoder gives up last often have no time, and ffmpeg continues the beat for them.
  let timed = shown.length;
  while (timed > 0 && Number.isNaN(shown[timed - 1])) timed--;
  if (timed === 0 || shown.length - timed > LONGEST_DELAY || !neverFalls(shown.slice(0, timed))) {
    return { stamps, keys: [], keyStamps: [], mended: true };
  }
  return timedTable(stamps, Array.from(stamps.filter((_, i) => isKey(flags[i]))));
}

/** The stamps as times that rise: frames of one time are spread, as little as can be. */
export function spreadStamps(stamps: Float64Array): Float64Array {
  const times = stamps.slice();
  for (let first = 0, end = 1; first < stamps.length; first = end++) {
    while (stamps[end] === stamps[first]) end++;
    const step = Math.min(LEAST_STEP, ((stamps[end] ?? Infinity) - stamps[first]) / (end - first));
    for (let i = first + 1; i < end; i++) times[i] += (i - first) * step;
  }
  return times;
}
