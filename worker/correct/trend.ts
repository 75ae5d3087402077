import { clamp } from '../../common/numbers';
import { mean, median, quantile } from '../statistics';
import { factorise, solve, whiten } from './cholesky';

// Tells what is meant in a series (a fade, a pan, a light that is switched on) from what changes at random with each
// picture. The trend is a smoothing spline seen as a Gaussian process (Wahba), averaged over a few kinds of trend by
// their likelihood. So a tripod shot is held still, a brisk pan is followed, and there is nothing to tune.

/** The standard deviations of a trend's slope and of its change with each picture, in that of the random part. */
interface Kind {
  slope: number;
  bend: number;
  /** The correlation of the random part from one picture to the next. */
  memory: number;
  /** Log-odds. */
  prior: number;
}

const KINDS: Kind[] = [
  { slope: 0, bend: 0, memory: 0, prior: 1 },
  { slope: 0.2, bend: 0.005, memory: 0, prior: 0 },
  ...[0.015, 0.06, 0.25, 0.8].map((bend) => ({ slope: 20, bend, memory: 0, prior: 0 })),
  { slope: 0, bend: 0, memory: 0.6, prior: -1 },
  { slope: 20, bend: 0.02, memory: 0.6, prior: -1 },
];

/** The trend lies within this many standard deviations of the value itself. */
const LARGEST_DEPARTURE = 4;
/** A jump of fewer standard deviations is not tried as a step. */
const SUSPECT = 1.5;
const STEP_SIDE = 6;

/** The size of each second difference over `lag` values. */
function bendsOf(series: readonly number[], lag: number): number[] {
  const bends: number[] = [];
  for (let at = 2 * lag; at < series.length; at++)
    bends.push(Math.abs(series[at] - 2 * series[at - lag] + series[at - 2 * lag]));
  return bends;
}

/** The standard deviation of the random part. A step or a corner is too rare to count. */
export function spreadOf(series: readonly number[]): number {
  const at = (lag: number): number => quantile(bendsOf(series, lag), 0.7) / (1.036 * Math.sqrt(6));
  // What wavers over a few pictures shows only at the longer lag. So does a curve, which must not count for much.
  const quick = at(1);
  return clamp(at(2), quick, 2 * quick);
}

/** Fits two parallel lines to the values before a place and to those from it on. */
function stepAt(series: readonly number[], at: number): { height: number; deviation: number } {
  const ends = [Math.max(0, at - STEP_SIDE), at, Math.min(series.length, at + STEP_SIDE)];
  // One value alone may be a flash.
  if (at - ends[0] < 2 || ends[2] - at < 2) return { height: 0, deviation: 0 };
  let [places, products, squares] = [0, 0, 0];
  const [before, after] = [0, 1].map((side) => {
    const [from, to] = [ends[side], ends[side + 1]];
    const level = mean(series.slice(from, to));
    for (let i = from; i < to; i++) {
      const place = i - (from + to - 1) / 2;
      places += place ** 2;
      products += place * (series[i] - level);
      squares += (series[i] - level) ** 2;
    }
    return level;
  });
  const [slope, count] = [products / places, ends[2] - ends[0]];
  return {
    height: after - before - (slope * count) / 2,
    deviation: Math.sqrt(Math.max(0, squares - slope * products) / (count - 3)),
  };
}

/** The first and last place of the part around `centre` that has no step. */
function betweenSteps(
  series: readonly number[],
  centre: number,
  spread: number,
  step: number,
): [number, number] {
  const rises: number[] = [];
  for (let at = 1; at < series.length; at++) rises.push(series[at] - series[at - 1]);
  const slope = median(rises);
  const isStepBefore = (at: number): boolean => {
    const jump = rises[at - 1] - slope;
    if (Math.abs(jump) <= SUSPECT * spread) return false;
    // The step itself has swollen the spread and tilted the slope, so it is judged by a fit that allows for it.
    const { height, deviation } = stepAt(series, at);
    return Math.abs(height) > step * Math.max(deviation, 0.6 * spread) && jump / height > 0.6;
  };
  let [first, last] = [centre, centre];
  while (first > 0 && !isStepBefore(first)) first--;
  while (last < series.length - 1 && !isStepBefore(last + 1)) last++;
  return [first, last];
}

export function weighted(weights: Float64Array, series: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < weights.length; at++) sum += weights[at] * series[at];
  return sum;
}

/** A kind of trend, for series of one length. */
interface Model {
  /** Of the series' covariance. */
  factor: Float64Array;
  /** The part of the log-likelihood that does not depend on the series. */
  odds: number;
  /** For each place, the weights that give the random part there. */
  randomPart: Float64Array[];
}

function modelOf({ slope, bend, memory, prior }: Kind, n: number): Model {
  const covariance = Float64Array.from({ length: n * n }, (_, at) => {
    const [i, j] = [Math.floor(at / n), at % n];
    const line = 1e6 + slope ** 2 * (i - n / 2) * (j - n / 2);
    return line + bend ** 2 * j * j * (i / 2 - j / 6) + memory ** Math.abs(i - j);
  });
  const factor = factorise(covariance, n);
  const places = [...Array(n).keys()];
  return {
    factor,
    odds: places.reduce((sum, at) => sum - Math.log(factor[at * (n + 1)]), prior),
    randomPart: places.map((i) =>
      solve(
        factor,
        Float64Array.from(places, (j) => memory ** Math.abs(i - j)),
      ),
    ),
  };
}

const modelsByLength: Model[][] = [];

/** The weights that give the random part of a series with no step. */
function randomPartOf(series: readonly number[], centre: number): Float64Array {
  const n = series.length;
  const models = (modelsByLength[n] ??= KINDS.map((kind) => modelOf(kind, n)));
  const white = new Float64Array(n);
  const likelihoods = models.map(({ factor, odds }) => {
    for (let at = 0; at < n; at++) white[at] = series[at] - series[centre];
    return odds - ((n - 1) / 2) * Math.log(1e-20 + weighted(whiten(factor, white), white));
  });
  const best = Math.max(...likelihoods);
  const shares = likelihoods.map((likelihood) => Math.exp(likelihood - best));
  const total = shares.reduce((sum, share) => sum + share);
  const weights = new Float64Array(n);
  models.forEach(({ randomPart }, kind) => {
    for (let at = 0; at < n; at++) weights[at] += (shares[kind] / total) * randomPart[centre][at];
  });
  return weights;
}

/** Weights, summing to 1, that give a series' trend at `centre`. It keeps jumps of `step` standard deviations that last. */
export function trendWeights(series: readonly number[], centre: number, step = 4): Float64Array {
  const spread = spreadOf(series);
  const [first, last] = betweenSteps(series, centre, spread, step);
  const part = series.slice(first, last + 1);
  const random = randomPartOf(part, centre - first);
  const departure = Math.abs(weighted(random, part));
  const share = departure > LARGEST_DEPARTURE * spread ? (LARGEST_DEPARTURE * spread) / departure : 1;
  const weights = new Float64Array(series.length);
  random.forEach((weight, at) => (weights[first + at] = -share * weight));
  weights[centre] += 1;
  return weights;
}
