// The forward–backward check (Sundaram, Brox and Keutzer). Both flows cover a whole picture, on one level.
import { Flow, lengthOf, SPACING } from '../shared/flow';
import { clampLanes, floatAt, multiplyAdd, truncated } from '../shared/lanes';

/** Sets a byte for each node of `there`: 1 if `back` undoes its motion, and 0 if not. */
export function confirmNodes(there: Flow, back: Flow, confirmed: usize): void {
  const columns = there.columns;
  const last = f32x4.convert_i32x4_s(i32x4(columns - 1, there.rows - 1, 0, 0));
  for (let row = 0, at = there.vectors; row < there.rows; row++) {
    let middle = f32x4(0.5, (row as f32) + 0.5, 0, 0);
    for (let column = 0; column < columns; column++, at += 8, confirmed++) {
      const vector = v128.load64_zero(at);
      const place = multiplyAdd(vector, f32x4.splat(1 / (SPACING as f32)), middle);
      const node = truncated(clampLanes(place, f32x4.splat(0), last));
      const reached = back.at(i32x4.extract_lane(node, 0), i32x4.extract_lane(node, 1));
      store<bool>(
        confirmed,
        lengthOf(f32x4.add(vector, v128.load64_zero(reached))) < 1 + 0.1 * lengthOf(vector),
      );
      middle = f32x4.add(middle, f32x4(1, 0, 0, 0));
    }
  }
}

/** Gives a node the mean motion of its neighbours that were settled before `round`, if it has any. */
function settle(flow: Flow, rounds: usize, node: i32, round: i32): bool {
  const columns = flow.columns;
  const row = node / columns;
  const column = node - row * columns;
  let sum = f32x4.splat(0);
  let count: f32 = 0;
  for (let y = max(0, row - 1); y <= min(flow.rows - 1, row + 1); y++) {
    for (let x = max(0, column - 1); x <= min(columns - 1, column + 1); x++) {
      if (load<i32>(floatAt(rounds, y * columns + x)) >= round) continue;
      sum = f32x4.add(sum, v128.load64_zero(flow.at(x, y)));
      count++;
    }
  }
  if (count === 0) return false;
  v128.store64_lane(flow.at(column, row), f32x4.div(sum, f32x4.splat(count)), 0);
  store<i32>(floatAt(rounds, node), round);
  return true;
}

/** Fills in the motion of the nodes that were not confirmed, from the rim of each gap inwards. `scratch` has 8 bytes a node. */
export function fillGaps(flow: Flow, confirmed: usize, scratch: usize): void {
  const nodes = flow.columns * flow.rows;
  const doubtful = floatAt(scratch, nodes);
  let count = 0;
  for (let node = 0; node < nodes; node++) {
    const isConfirmed = load<bool>(confirmed + node);
    store<i32>(floatAt(scratch, node), isConfirmed ? 0 : i32.MAX_VALUE);
    if (!isConfirmed) store<i32>(floatAt(doubtful, count++), node);
  }
  for (let round = 1, before = nodes; count < before; round++) {
    before = count;
    count = 0;
    for (let i = 0; i < before; i++) {
      const node = load<i32>(floatAt(doubtful, i));
      if (!settle(flow, scratch, node, round)) store<i32>(floatAt(doubtful, count++), node);
    }
  }
}
