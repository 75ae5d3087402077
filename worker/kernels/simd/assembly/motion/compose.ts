import { Flow } from '../shared/flow';
import { Level } from '../shared/level';

function setVector(flow: Flow, column: i32, row: i32, fullSize: v128): void {
  const scale = f32x4.splat(1 / ((1 << flow.level) as f32));
  v128.store64_lane(flow.at(column, row), f32x4.mul(fullSize, scale), 0);
}

/** Sets `result` to `source` times `factor`, whatever the level and the window of each. */
export function resample(source: Flow, factor: f32, result: Flow): void {
  for (let row = 0; row < result.rows; row++) {
    for (let column = 0; column < result.columns; column++) {
      setVector(
        result,
        column,
        row,
        f32x4.mul(source.sample(result.x(column), result.y(row)), f32x4.splat(factor)),
      );
    }
  }
}

/** Sets `result`, which has the nodes of `first`, to the motion of `first` and then of `second`. */
export function follow(first: Flow, second: Flow, result: Flow): void {
  const scale = f32x4.splat((1 << first.level) as f32);
  for (let row = 0; row < result.rows; row++) {
    for (let column = 0; column < result.columns; column++) {
      const moved = f32x4.mul(v128.load64_zero(first.at(column, row)), scale);
      const onward = second.sample(
        first.x(column) + f32x4.extract_lane(moved, 0),
        first.y(row) + f32x4.extract_lane(moved, 1),
      );
      setVector(result, column, row, f32x4.add(moved, onward));
    }
  }
}

/** Bit i is set if pixel i of `points` (up to 32 pairs of integers) lands on a pixel that the full-size level knows. */
export function visiblePoints(flow: Flow, level: Level, points: usize, count: i32): i32 {
  let visible = 0;
  for (let i = 0; i < count; i++, points += 8) {
    const x = (load<i32>(points) as f32) + 0.5;
    const y = (load<i32>(points, 4) as f32) + 0.5;
    const moved = flow.sample(x, y);
    if (
      level.knows(
        floor(x + f32x4.extract_lane(moved, 0)) as i32,
        floor(y + f32x4.extract_lane(moved, 1)) as i32,
      )
    )
      visible |= 1 << i;
  }
  return visible;
}

/** Writes four floats: the least motion across and down, and then the greatest. */
export function boundMotion(flow: Flow, bounds: usize): void {
  let least = v128.load64_zero(flow.vectors);
  let most = least;
  for (let at = flow.vectors, end = flow.at(0, flow.rows); at < end; at += 8) {
    least = f32x4.pmin(least, v128.load64_zero(at));
    most = f32x4.pmax(most, v128.load64_zero(at));
  }
  v128.store(bounds, i64x2.shuffle(least, most, 0, 2));
}
