import { rateNear } from '../../../common/interpretation';
import { valueOf, type Ratio } from '../ffmpeg/arguments';

/** When each frame is shown. */
export interface Timeline {
  /** Seconds on the file's own clock, rising. Joined recordings go on from the clock of the first. */
  times: Float64Array;
  /** The usual rate. */
  rate: Ratio;
  /** Every frame is on the beat of `rate`, as nearly as the file's clock can say. */
  steady: boolean;
  /** The frames at which decoding can start, rising. */
  keys: number[];
  softPulldown?: boolean;
}

export const DEFAULT_RATE: Ratio = { num: 25, den: 1 };
/** Matroska rounds times to a millisecond. */
const ROUNDING = 0.00075;
const NTSC_FIELD = 1001 / 60_000;
const PULLED_DOWN: Ratio[] = [{ num: 24_000, den: 1001 }, DEFAULT_RATE];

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

/** The frame whose time is nearest, or the first of them. */
export function frameAt(times: Float64Array, time: number): number {
  const before = Math.max(0, lastAtMost(times, time));
  let frame = times[before + 1] - time < time - times[before] ? before + 1 : before;
  while (times[frame - 1] === times[frame]) frame--;
  return frame;
}

/** When frame `index` starts. One past the last frame is the end of the clip. */
export function startOf({ times, rate }: Timeline, index: number): number {
  return times[index] ?? times[times.length - 1] + 1 / valueOf(rate);
}

export const durationOf = (timeline: Timeline): number =>
  startOf(timeline, timeline.times.length) - timeline.times[0];

export const meanRateOf = (timeline: Timeline): number =>
  timeline.steady ? valueOf(timeline.rate) : timeline.times.length / durationOf(timeline);

/** How many beats of the usual rate a frame lies after the first. Dropped frames leave beats out. */
export const beatOf = (timeline: Timeline, index: number): number =>
  Math.round((startOf(timeline, index) - timeline.times[0]) * valueOf(timeline.rate));

/** Whether the rate is steady but for frames that are missing, as when a capture drops some. */
export function dropsFrames(timeline: Timeline): boolean {
  const { times, rate, steady } = timeline;
  const onABeat = (time: number, i: number): boolean =>
    Math.abs(time - times[0] - beatOf(timeline, i) / valueOf(rate)) < ROUNDING &&
    (i === 0 || beatOf(timeline, i) > beatOf(timeline, i - 1));
  return !steady && times.every(onABeat);
}

export const stepsOf = (values: ArrayLike<number>): Float64Array =>
  Float64Array.from({ length: values.length - 1 }, (_, i) => values[i + 1] - values[i]);

export function medianStep(values: ArrayLike<number>): number | undefined {
  const forward = stepsOf(values)
    .filter((step) => step > 0)
    .sort();
  return forward[forward.length >> 1];
}

const onBeat = (times: Float64Array, rate: Ratio, tolerance = ROUNDING): boolean =>
  times.every((time, i) => Math.abs(time - times[0] - i / valueOf(rate)) < tolerance);

/** `declared` are the rates that the file states, which are believed if its times bear them out. */
export function timelineOf(times: Float64Array, keys: number[], declared: Ratio[]): Timeline {
  const step = medianStep(times);
  const candidates = declared.filter((rate) =>
    step ? Math.abs(step * valueOf(rate) - 1) < 0.1 : valueOf(rate) < 1000,
  );
  const measured = step ? rateNear(1 / step) : DEFAULT_RATE;
  const rate = candidates.find((each) => onBeat(times, each)) ?? candidates[0] ?? measured;
  return { times, keys, rate, steady: onBeat(times, rate) };
}

export function steadyTimeline(frameCount: number, rate: Ratio, start = 0): Timeline {
  const times = Float64Array.from({ length: frameCount }, (_, i) => start + i / valueOf(rate));
  return { times, rate, steady: true, keys: Array.from(times.keys()) };
}

/**
 * Soft pulldown shows film frames for two and three fields in turn. They get the film's steady rate, unless
 * video between them, or breaks in the cadence, would then take a frame away from its sound.
 */
export function withoutSoftPulldown(timeline: Timeline): Timeline {
  const { times, keys } = timeline;
  const steps = stepsOf(times);
  const [two, three] = [2, 3].map(
    (fields) => steps.filter((step) => Math.abs(step - fields * NTSC_FIELD) < 2 * ROUNDING).length,
  );
  if (two === 0 || three < 0.2 * steps.length || two + three < 0.9 * steps.length) return timeline;
  const rate = PULLED_DOWN.find((each) => onBeat(times, each, 0.75 / valueOf(each)));
  const film = rate ? steadyTimeline(times.length, rate, times[0]) : { ...timeline, rate: PULLED_DOWN[0] };
  return { ...film, keys, softPulldown: true };
}

/** Each part follows the one before without a pause. */
export function joinTimelines(parts: Timeline[]): Timeline {
  if (parts.length === 1) return parts[0];
  const times = new Float64Array(parts.reduce((sum, part) => sum + part.times.length, 0));
  const keys: number[] = [];
  let [first, start] = [0, parts[0].times[0]];
  for (const part of parts) {
    part.times.forEach((time, i) => (times[first + i] = start + time - part.times[0]));
    for (const key of new Set([0, ...part.keys])) keys.push(first + key);
    first += part.times.length;
    start += durationOf(part);
  }
  const rates = parts.map(({ rate }) => rate);
  return { ...timelineOf(times, keys, rates), softPulldown: parts.some((part) => part.softPulldown) };
}
