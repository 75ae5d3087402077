// Tells fields from frames by the combing of weaves, as ffmpeg's idet does, but block by block and by ratios.
//
// Two frames can be woven across in two ways. In progressive footage both comb alike, whatever its motion, grain
// or dirt. In interlaced footage one joins fields that are one apart in time, and the other fields that are three.
import type { Size } from '../../../common/geometry';
import type { Scan } from '../../../common/interpretation';

/** What two frames in a row show: how many blocks speak for each scan, and how much each field changes. */
export interface Votes extends Record<Scan, number> {
  changes: [top: number, bottom: number];
}

/** What some frames in a row show. */
export interface Classification {
  scan: Scan;
  /** How many pairs of frames bear it out. */
  pairs: number;
  pulldown: boolean;
}

/** Every second column of a block is looked at. */
const BLOCK = 16;
/** In levels of 255: a smaller change between frames is not motion, and a block's combing starts from the floor. */
const [STILL, FLOOR] = [3, 0.1];
const ORDER_RATIO = 1.4;
const CLEAN_RATIO = 2;
/** Fields that are three apart comb about three times as much as those of one frame, and never this much. */
const MOST_RATIO = 6;

/** How far four rows zigzag. An edge or a thin line does not. */
function zigzag(first: number, second: number, third: number, fourth: number): number {
  return first > second
    ? Math.max(0, Math.min(first - second, third - second, third - fourth))
    : Math.max(0, Math.min(second - first, second - third, fourth - third));
}

/** `a` and `b` are 8-bit grey. */
export function votesOf(a: Uint8Array, b: Uint8Array, { width, height }: Size): Votes {
  const votes: Votes = { 'top-first': 0, 'bottom-first': 0, progressive: 0, changes: [0, 0] };
  for (let top = 0; top + BLOCK + 3 <= height; top += BLOCK) {
    for (let left = 0; left + BLOCK <= width; left += BLOCK) {
      let [inA, inB, bottomThenTop, topThenBottom] = [0, 0, 0, 0];
      for (let y = top; y < top + BLOCK; y++) {
        let fromA = 0;
        let fromB = 0;
        let change = 0;
        for (let i = y * width + left, end = i + BLOCK; i < end; i += 2) {
          const j = i + width;
          const k = j + width;
          const l = k + width;
          change += (a[i] - b[i]) * (a[i] - b[i]);
          // Fine detail that stands still would comb alike in every weave, and drown what moves.
          if (Math.abs(a[j] - b[j]) + Math.abs(a[k] - b[k]) < STILL) continue;
          inA += zigzag(a[i], a[j], a[k], a[l]);
          inB += zigzag(b[i], b[j], b[k], b[l]);
          fromA += zigzag(a[i], b[j], a[k], b[l]);
          fromB += zigzag(b[i], a[j], b[k], a[l]);
        }
        bottomThenTop += y % 2 ? fromA : fromB;
        topThenBottom += y % 2 ? fromB : fromA;
        votes.changes[y % 2] += change;
      }
      const [within, better, worse] = [
        Math.max(inA, inB),
        Math.min(bottomThenTop, topThenBottom),
        Math.max(bottomThenTop, topThenBottom),
      ].map((sum) => (2 * sum) / BLOCK ** 2 + FLOOR);
      if (better > CLEAN_RATIO * within) votes.progressive++;
      else if (worse > ORDER_RATIO * better && worse < MOST_RATIO * within && within > 3 * FLOOR) {
        votes[bottomThenTop < topThenBottom ? 'top-first' : 'bottom-first']++;
      }
    }
  }
  return votes;
}

/** A field that changes by less than this share of the other's change is a repeat: a noisy one, or a plain one. */
const REPEAT_RATIO = { noisy: 0.75, plain: 0.1 };

/** 3:2 pulldown repeats the first field once in five frames, and the second field two frames later. */
function hasPulldown(pairs: Votes[], scan: Scan, ratio: number): boolean {
  const first = scan === 'top-first' ? 0 : 1;
  const repeats = ({ changes }: Votes, field: number): boolean => changes[field] < ratio * changes[1 - field];
  // Between the two repeats, the fields change by different film frames.
  const fits = (votes: Votes, place: number): boolean =>
    place === 1 || (repeats(votes, first) === (place === 0) && repeats(votes, 1 - first) === (place === 2));
  const misfits = (phase: number): number => pairs.filter((votes, i) => !fits(votes, (i + phase) % 5)).length;
  return (
    pairs.length >= 7 && [0, 1, 2, 3, 4].some((phase) => misfits(phase) <= Math.floor(pairs.length / 10))
  );
}

const FEWEST = { blocks: 2, pairs: 3, shareOfPairs: 0.3 };
/** How many times the votes for a scan must outnumber those against, and by how many standard deviations. */
const [MAJORITY, SIGNIFICANCE] = [2.5, 4];

/** Nothing where too little moves. */
export function classified(pairs: Votes[]): Classification | undefined {
  const sum = (scan: Scan): number => pairs.reduce((total, votes) => total + votes[scan], 0);
  const orders: Scan[] = ['top-first', 'bottom-first'];
  const [scan, other] = orders.sort((a, b) => sum(b) - sum(a));
  const wins = (votes: Votes, one: Scan, against: number): boolean =>
    votes[one] >= FEWEST.blocks && votes[one] > 2 * against;

  const woven = pairs.filter(
    (votes) => wins(votes, scan, votes[other]) && votes[scan] > votes.progressive,
  ).length;
  const significant = sum(scan) - sum(other) > SIGNIFICANCE * Math.sqrt(sum(scan) + sum(other));
  const pulldown = hasPulldown(pairs, scan, REPEAT_RATIO.noisy);
  // A damaged line votes for one order as it comes, and for the other as it goes.
  const agreed =
    sum(scan) > MAJORITY * sum(other) && woven >= Math.max(FEWEST.pairs, FEWEST.shareOfPairs * pairs.length);
  if (significant && (agreed || pulldown)) return { scan, pairs: Math.max(FEWEST.pairs, woven), pulldown };
  const plain = orders.find((order) => hasPulldown(pairs, order, REPEAT_RATIO.plain));
  if (plain) return { scan: plain, pairs: FEWEST.pairs, pulldown: true };

  const whole = pairs.filter((votes) => wins(votes, 'progressive', 2 * (votes[scan] + votes[other]))).length;
  return whole > 0.6 * pairs.length ? { scan: 'progressive', pairs: whole, pulldown: false } : undefined;
}
