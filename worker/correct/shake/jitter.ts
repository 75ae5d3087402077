import type { Size } from '../../../common/geometry';
import { mean } from '../../statistics';
import { defineTask } from '../../threads/task';
import { trendWeights, weighted } from '../trend';
import { CELL_COUNT, centreOf, type CellMotion } from './cells';

// Each cell's path is split into its trend, which is the camera's move or the subject's, and the rest. Weave moves
// everything alike, near or far, so it is the shift and turn that explain that rest in most of the picture.

/** The motion between the pictures of a stretch, and the place in it of the one in question. */
export interface MotionHistory {
  steps: CellMotion[];
  centre: number;
  size: Size;
  /** The height of a picture's row, over the width of a pixel. */
  rowHeight: number;
}

/** How far a picture lies from where it belongs: in pixels and rows, and in radians about its middle. */
export interface Jitter {
  x: number;
  y: number;
  turn: number;
}

/** What one cell says of one axis. `lever` is how far a turn moves it that way. */
interface Vote {
  axis: number;
  lever: number;
  offset: number;
  weight: number;
}

const ROUNDS = 8;
/** A camera seldom jumps and stays there, so only a step of this many standard deviations is kept. */
const BUMP = 10;
/** The weight of the picture's middle, where the subject tends to be, against that of its edges. */
const MIDDLE = 0.1;

/** Where one coordinate (2 · cell + axis) lies in each picture of the stretch, from where it does in the centre. */
export function pathOf({ steps, centre }: MotionHistory, coordinate: number): number[] {
  const path = [0];
  for (const { vectors } of steps) path.push(path[path.length - 1] + vectors[coordinate]);
  return path.map((place) => place - path[centre]);
}

function votesOf(history: MotionHistory): Vote[] {
  const { steps, centre, size, rowHeight } = history;
  return Array.from({ length: 2 * CELL_COUNT }, (_, coordinate) => {
    const [axis, place] = [coordinate % 2, centreOf(coordinate >> 1, size)];
    const [x, y] = [place.x - size.width / 2, place.y - size.height / 2];
    const outwards = 2 * Math.max(Math.abs(x) / size.width, Math.abs(y) / size.height);
    const path = pathOf(history, coordinate);
    return {
      axis,
      lever: axis === 0 ? -y * rowHeight : x,
      offset: -weighted(trendWeights(path, centre, BUMP), path) * (axis === 0 ? 1 : rowHeight),
      weight: (MIDDLE + outwards ** 4) * (1e-3 + mean(steps.map(({ detail }) => detail[coordinate]))),
    };
  });
}

function weightedMedian(votes: Vote[], valueOf: (vote: Vote) => number): number {
  const sorted = votes.map((vote) => [valueOf(vote), vote.weight]).sort((a, b) => a[0] - b[0]);
  let left = votes.reduce((sum, { weight }) => sum + weight, 0) / 2;
  return sorted.find(([, weight]) => (left -= weight) <= 0)?.[0] ?? 0;
}

/** Reweighted least squares, from the median shift. */
function fit(votes: Vote[]): { shift: number[]; turn: number } {
  const axes = [0, 1].map((axis) => votes.filter((vote) => vote.axis === axis));
  let [shift, turn] = [axes.map((own) => weightedMedian(own, ({ offset }) => offset)), 0];
  const errorOf = ({ axis, lever, offset }: Vote): number => Math.abs(offset - shift[axis] - turn * lever);
  for (let round = 0; round < ROUNDS; round++) {
    const scale = Math.max(0.03, 2.5 * weightedMedian(votes, errorOf));
    const sums = axes.map((own) => {
      const sum = { weight: 0, lever: 0, offset: 0, square: 0, product: 0 };
      for (const vote of own) {
        const weight = vote.weight / (1 + (errorOf(vote) / scale) ** 2) ** 2;
        sum.weight += weight;
        sum.lever += weight * vote.lever;
        sum.offset += weight * vote.offset;
        sum.square += weight * vote.lever ** 2;
        sum.product += weight * vote.lever * vote.offset;
      }
      return sum;
    });
    const covariance = mean(sums.map((sum) => sum.product - (sum.lever * sum.offset) / sum.weight));
    turn = covariance / (1 + mean(sums.map((sum) => sum.square - sum.lever ** 2 / sum.weight)));
    shift = sums.map((sum) => (sum.offset - turn * sum.lever) / sum.weight);
  }
  return { shift, turn };
}

export const measureJitter = defineTask('correct.jitter', (_heap, history: MotionHistory): Jitter => {
  const { shift, turn } = fit(votesOf(history));
  return { x: shift[0], y: shift[1] / history.rowHeight, turn };
});
