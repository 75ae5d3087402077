import { parseRatio, valueOf, type Ratio } from '../ffmpeg/arguments';
import type { Entries, ProbedFrame, ProbedStream } from './probe';

/** When each frame is shown. */
export interface Timeline {
  /** Seconds on the file's own clock, rising. */
  times: Float64Array;
  /** The usual rate. */
  rate: Ratio;
  /** Every frame is on the beat of `rate`, as nearly as the file's clock can say. */
  steady: boolean;
  /** The frames at which decoding can start, rising. */
  keys: number[];
  /** False if the file's own times are missing or jump back, so that frames can only be counted from the start. */
  seekable: boolean;
}

const DEFAULT_RATE: Ratio = { num: 25, den: 1 };
/** Matroska rounds times to a millisecond. */
const ROUNDING = 0.00075;

/** The last index whose value is at most `value`, or −1. */
export function lastAtMost(rising: ArrayLike<number>, value: number): number {
  let [low, high] = [-1, rising.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The frame whose time is nearest. */
export function frameAt(times: Float64Array, time: number): number {
  const before = Math.max(0, lastAtMost(times, time));
  return times[before + 1] - time < time - times[before] ? before + 1 : before;
}

/** When frame `index` starts. One past the last frame is the end of the clip. */
export function startOf({ times, rate }: Timeline, index: number): number {
  return times[index] ?? times[times.length - 1] + 1 / valueOf(rate);
}

const tickOf = (stream: ProbedStream): number => valueOf(parseRatio(stream.time_base) ?? { num: 1, den: 1 });
const rises = (values: ArrayLike<number>): boolean =>
  Array.prototype.every.call(values, (value, i) => i === 0 || value > values[i - 1]);

function medianStep(values: ArrayLike<number>): number | undefined {
  const steps = Float64Array.from({ length: values.length - 1 }, (_, i) => values[i + 1] - values[i]);
  const forward = steps.filter((step) => step > 0).sort();
  return forward[forward.length >> 1];
}

function rateOf(times: Float64Array, stream: ProbedStream): Pick<Timeline, 'rate' | 'steady'> {
  const step = medianStep(times);
  const declared = [stream.r_frame_rate, stream.avg_frame_rate].flatMap((text) => parseRatio(text) ?? []);
  const near = (rate: Ratio): boolean =>
    step ? Math.abs(step * valueOf(rate) - 1) < 0.1 : valueOf(rate) < 1000;
  const onBeat = (rate: Ratio): boolean =>
    times.every((time, i) => Math.abs(time - times[0] - i / valueOf(rate)) < ROUNDING);
  const candidates = declared.filter(near);
  const measured = step ? { num: Math.max(1, Math.round(1000 / step)), den: 1000 } : DEFAULT_RATE;
  const rate = candidates.find(onBeat) ?? candidates[0] ?? measured;
  return { rate, steady: onBeat(rate) };
}

function timelineOf(times: Float64Array, keyTimes: number[], stream: ProbedStream): Timeline {
  const keys = keyTimes.map((time) => frameAt(times, time)).sort((a, b) => a - b);
  return { times, keys, seekable: true, ...rateOf(times, stream) };
}

/** A frame's length in ticks if each field has a packet of its own, as in AVCHD. */
function pairedFieldStep(packets: Entries, firstFrames: ProbedFrame[]): number | undefined {
  if (!firstFrames.some((frame) => frame.interlaced_frame)) return undefined;
  const frameStep = medianStep(firstFrames.map((frame) => frame.best_effort_timestamp ?? NaN));
  const packetStep = medianStep(packets.decoded);
  return frameStep && packetStep && frameStep > 1.5 * packetStep ? frameStep : undefined;
}

/** The timeline that the packets give, or nothing if only decoding can tell. */
export function timelineOfPackets(
  packets: Entries,
  stream: ProbedStream,
  firstFrames: ProbedFrame[],
): Timeline | undefined {
  const { shown, decoded, flags } = packets;
  const firstKey = flags.findIndex((flag) => flag.includes('K'));
  if (firstKey < 0 || shown.some(Number.isNaN)) return undefined;
  if (!rises(decoded.filter((tick) => !Number.isNaN(tick)))) return undefined;

  // What comes before the first key frame, in the file or on the screen, cannot be decoded.
  const visible = shown.filter(
    (tick, i) => i >= firstKey && tick >= shown[firstKey] && !flags[i].includes('D'),
  );
  let ticks = Float64Array.from(visible).sort();
  if (ticks.length === 0 || !rises(ticks)) return undefined;

  const frameStep = pairedFieldStep(packets, firstFrames);
  if (frameStep) {
    let last = -Infinity;
    ticks = ticks.filter((tick) => tick - last > 0.75 * frameStep && (last = tick) === tick);
  }
  const tick = tickOf(stream);
  const keyTimes = shown.filter((_, i) => flags[i].includes('K')).map((time) => time * tick);
  return timelineOf(
    ticks.map((time) => time * tick),
    keyTimes,
    stream,
  );
}

/** The timeline of decoded frames. Where a time is missing or jumps back, the frame follows at the usual rate. */
export function timelineOfFrames({ shown, flags }: Entries, stream: ProbedStream): Timeline {
  const tick = tickOf(stream);
  const declared = parseRatio(stream.avg_frame_rate) ?? parseRatio(stream.r_frame_rate) ?? DEFAULT_RATE;
  const usualStep = medianStep(shown) ?? 1 / valueOf(declared) / tick;
  const times = new Float64Array(shown.length);
  times[0] = (shown[0] || 0) * tick;
  for (let i = 1; i < shown.length; i++) {
    const step = shown[i] - shown[i - 1];
    times[i] = times[i - 1] + (step > 0 ? step : usualStep) * tick;
  }
  const keyTimes = Array.from(times.filter((_, i) => flags[i] === 'K'));
  // The frames that a decoder gives up last often have no time, and ffmpeg continues the beat for them.
  let timed = shown.length;
  while (timed > 0 && Number.isNaN(shown[timed - 1])) timed--;
  const seekable = timed > 0 && shown.length - timed <= 16 && rises(shown.slice(0, timed));
  return { ...timelineOf(times, keyTimes, stream), seekable };
}

export function steadyTimeline(frameCount: number, rate: Ratio): Timeline {
  const times = Float64Array.from({ length: frameCount }, (_, i) => i / valueOf(rate));
  return { times, rate, steady: true, keys: Array.from(times.keys()), seekable: true };
}
