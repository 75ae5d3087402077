import { clampLanes, multiplyAdd, pairOf, powerOfTwo, truncated } from './lanes';

/** Pixels from one node to the next. */
export const SPACING = 4;

/**
 * Motion on a window of a level's grid of nodes, as pairs of floats in that level's pixels.
 * Node (i, j) of the grid sits in the middle of the 4 × 4 pixels from (4i, 4j).
 */
@unmanaged
export class Flow {
  level: i32 = 0;
  left: i32 = 0;
  top: i32 = 0;
  columns: i32 = 0;
  rows: i32 = 0;
  vectors: usize = 0;

  at(column: i32, row: i32): usize {
    return this.vectors + (((row * this.columns + column) as usize) << 3);
  }

  /** A node's place in the full-size picture, in which the first pixel spans 0 to 1. */
  x(column: i32): f32 {
    return (((this.left + column) * SPACING + SPACING / 2) << this.level) as f32;
  }

  y(row: i32): f32 {
    return (((this.top + row) * SPACING + SPACING / 2) << this.level) as f32;
  }

  /** The motion at a place in the full-size picture, in its pixels, in the first two lanes. */
  sample(x: f32, y: f32): v128 {
    return this.sampleAt(pairOf(x, y));
  }

  /** The same, for a place in the first two lanes. */
  sampleAt(place: v128): v128 {
    const window = f32x4.convert_i32x4_s(v128.load(changetype<usize>(this), offsetof<Flow>('left')));
    const onGrid = f32x4.sub(multiplyAdd(place, powerOfTwo(-2 - this.level), f32x4.splat(-0.5)), window);
    const last = f32x4.sub(f32x4.shuffle(window, window, 2, 3, 2, 3), f32x4.splat(1));
    const within = clampLanes(onGrid, f32x4.splat(0), last);
    const node = truncated(within);
    const fraction = f32x4.sub(within, f32x4.convert_i32x4_s(node));
    const column = i32x4.extract_lane(node, 0);
    const row = i32x4.extract_lane(node, 1);
    const upper = this.at(column, row);
    const lower = row + 1 < this.rows ? upper + ((this.columns as usize) << 3) : upper;
    const next: usize = column + 1 < this.columns ? 8 : 0;
    const left = v128.load64_lane(lower, v128.load64_zero(upper), 1);
    const right = v128.load64_lane(lower + next, v128.load64_zero(upper + next), 1);
    const both = multiplyAdd(f32x4.sub(right, left), f32x4.shuffle(fraction, fraction, 0, 0, 0, 0), left);
    const fall = f32x4.sub(f32x4.shuffle(both, both, 2, 3, 2, 3), both);
    return f32x4.mul(
      multiplyAdd(fall, f32x4.shuffle(fraction, fraction, 1, 1, 1, 1), both),
      powerOfTwo(this.level),
    );
  }
}

export function clamp(value: f32, low: f32, high: f32): f32 {
  return value > low ? (value < high ? value : high) : low;
}

export function mix(from: v128, to: v128, share: f32): v128 {
  return multiplyAdd(f32x4.sub(to, from), f32x4.splat(share), from);
}

/** Of a motion in the first two lanes, across plus down. */
export function lengthOf(vector: v128): f32 {
  return abs(f32x4.extract_lane(vector, 0)) + abs(f32x4.extract_lane(vector, 1));
}
