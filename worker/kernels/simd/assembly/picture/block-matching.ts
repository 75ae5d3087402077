// Block matching by the variance of the difference, with partial distortion elimination.
import { clamp } from '../shared/flow';
import { sumOfLanes } from '../shared/lanes';
import { Level, WHITE } from '../shared/level';
import { Image } from './image';

/** A place that looks like a tile. */
@unmanaged
export class Match {
  cost: f32 = 0;
  source: i32 = 0;
  x: i32 = 0;
  y: i32 = 0;
}
const MATCH_BYTES = 16;
/** The share of a difference in brightness that is forgiven, and the variance of two places that look the same. */
const FLICKER: f32 = 0.8;
const NOISE: f32 = 64;

/** Writes a square of the estimate's luma as a level holds it, with the lowest bit set where the target is unknown. */
export function cutPattern(estimate: Image, left: i32, top: i32, side: i32, pattern: usize): void {
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++, pattern += 2) {
      const at = estimate.at(left - estimate.x + column, top - estimate.y + row);
      const luma = (clamp(load<f32>(at), 0, 1) * (WHITE as f32)) as i32;
      store<u16>(pattern, (luma & WHITE) | (load<f32>(at, 12) < 1 ? 1 : 0));
    }
  }
}

function total(lanes: v128): f32 {
  return sumOfLanes(f32x4.convert_i32x4_s(lanes));
}

/** The variance of the difference, raised by the share of the pattern's hole that this place cannot show either. It gives up beyond `limit`. */
function costAt(pattern: usize, side: i32, holes: f32, at: usize, stride: usize, limit: f32): f32 {
  const ones = i16x8.splat(1);
  let sums = i32x4.splat(0);
  let squares = i32x4.splat(0);
  let hidden = i16x8.splat(0);
  const count = (side * side) as f32;
  const rowBytes = (side as usize) << 1;
  for (let row = 0; row < side; row++, at += stride, pattern += rowBytes) {
    // The rest of the rows can only add to the variance so far.
    if (row === side >> 2 && total(squares) - (total(sums) * total(sums)) / (count / 4) > count * limit)
      return f32.MAX_VALUE;
    for (let column: usize = 0; column < rowBytes; column += 16) {
      const own = v128.load(pattern + column);
      const other = v128.load(at + column);
      const difference = i16x8.shr_s(i16x8.sub(own, other), 2);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(difference));
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(difference, difference));
      hidden = i16x8.add(hidden, v128.and(v128.and(own, other), ones));
    }
  }
  const mean = total(sums) / count;
  const shown: f32 = 1.001 - total(i32x4.extadd_pairwise_i16x8_s(hidden)) / holes;
  if (shown < 0.5) return f32.MAX_VALUE;
  return (total(squares) / count - FLICKER * mean * mean + NOISE) / (shown * shown);
}

/** Offers each place within `radius` of (x, y) to `matches`, a list of `count` that is sorted from the best. */
export function findSimilar(
  pattern: usize,
  side: i32,
  level: Level,
  source: i32,
  x: i32,
  y: i32,
  radius: i32,
  matches: usize,
  count: i32,
): void {
  let holes: f32 = 1e-6;
  for (let i = 0; i < side * side; i++) holes += (load<u16>(pattern + ((i as usize) << 1)) & 1) as f32;
  const worst = matches + ((count - 1) as usize) * MATCH_BYTES;
  for (let top = max(0, y - radius); top <= min(level.height - side, y + radius); top++) {
    for (let left = max(0, x - radius); left <= min(level.width - side, x + radius); left++) {
      const limit = changetype<Match>(worst).cost;
      const cost = costAt(pattern, side, holes, level.at(left, top), level.stride as usize, limit);
      if (cost >= limit) continue;
      let at = worst;
      for (; at > matches && changetype<Match>(at - MATCH_BYTES).cost > cost; at -= MATCH_BYTES)
        v128.store(at, v128.load(at - MATCH_BYTES));
      const match = changetype<Match>(at);
      match.cost = cost;
      match.source = source;
      match.x = left;
      match.y = top;
    }
  }
}
