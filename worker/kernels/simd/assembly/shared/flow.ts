import { multiplyAdd } from './lanes';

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
    const scale = (1 << this.level) as f32;
    const perNode: f32 = 1 / (scale * (SPACING as f32));
    const across = clamp(x * perNode - 0.5 - (this.left as f32), 0, (this.columns - 1) as f32);
    const down = clamp(y * perNode - 0.5 - (this.top as f32), 0, (this.rows - 1) as f32);
    const column = across as i32;
    const row = down as i32;
    const upper = this.at(column, row);
    const lower = this.at(column, min(row + 1, this.rows - 1));
    const next: usize = column + 1 < this.columns ? 8 : 0;
    const left = v128.load64_lane(lower, v128.load64_zero(upper), 1);
    const right = v128.load64_lane(lower + next, v128.load64_zero(upper + next), 1);
    const both = mix(left, right, across - (column as f32));
    return f32x4.mul(
      mix(both, f32x4.shuffle(both, both, 2, 3, 2, 3), down - (row as f32)),
      f32x4.splat(scale),
    );
  }
}

export function clamp(value: f32, low: f32, high: f32): f32 {
  return value > low ? (value < high ? value : high) : low;
}

export function mix(from: v128, to: v128, share: f32): v128 {
  return multiplyAdd(f32x4.sub(to, from), f32x4.splat(share), from);
}
