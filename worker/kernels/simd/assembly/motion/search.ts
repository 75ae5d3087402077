import { Pairing } from './pairing';
import { NO_EVIDENCE } from './patch';

/** A mismatch of this size, about two 8-bit steps, is noise: no reason to look elsewhere. */
export const NOISE: f32 = 4096;
/** A rival must be better by this factor, and by a little more for each pixel of its jump, with a floor under both costs. */
const LEAD: f32 = 1.1;
const LEAD_PER_PIXEL: f32 = 0.03;
const FLOOR: f32 = 2000;
/** Relaxing takes a node this far, in pixels. */
const LEAST_JUMP: f32 = 0.6;
/** A node with a larger mismatch looks around by itself. */
const POOR: f32 = 4 * NOISE;

/** Moves the node at `vector` to (u, v) if that is clearly better than `cost`. Returns its cost afterwards. */
function attempt(pairing: Pairing, vector: usize, u: f32, v: f32, cost: f32): f32 {
  const jump = abs(u - load<f32>(vector)) + abs(v - load<f32>(vector, 4));
  if (jump < LEAST_JUMP) return cost;
  const rival = pairing.cost(u, v);
  if ((rival + FLOOR) * (LEAD + LEAD_PER_PIXEL * jump) >= cost + FLOOR) return cost;
  store<f32>(vector, u);
  store<f32>(vector, v, 4);
  pairing.keep();
  return rival;
}

function borrow(pairing: Pairing, vector: usize, column: i32, row: i32, cost: f32): f32 {
  const flow = pairing.flow;
  if ((column as u32) >= (flow.columns as u32) || (row as u32) >= (flow.rows as u32)) return cost;
  const other = flow.at(column, row);
  return inline.always(attempt(pairing, vector, load<f32>(other), load<f32>(other, 4), cost));
}

function explore(pairing: Pairing, vector: usize, radius: i32, cost: f32): void {
  for (let step = radius as f32; step >= 1 && cost > POOR; step /= 2) {
    const u = load<f32>(vector);
    const v = load<f32>(vector, 4);
    cost = attempt(pairing, vector, u - step, v, cost);
    cost = attempt(pairing, vector, u + step, v, cost);
    cost = attempt(pairing, vector, u, v - step, cost);
    cost = attempt(pairing, vector, u, v + step, cost);
  }
}

/**
 * Has a node try its neighbours' motion, and then steps of up to `radius`; or with a `direction` of 0, nothing.
 * The pairing keeps the move that is left. A node whose match is hidden stays: any visible rival would win.
 */
export function improve(pairing: Pairing, column: i32, row: i32, direction: i32, radius: i32): void {
  const vector = pairing.flow.at(column, row);
  pairing.visit(column, row);
  let cost = pairing.cost(load<f32>(vector), load<f32>(vector, 4));
  pairing.keep();
  if (direction === 0 || cost === NO_EVIDENCE || cost < NOISE / 4) return;
  cost = inline.always(borrow(pairing, vector, column - direction, row, cost));
  cost = inline.always(borrow(pairing, vector, column, row - direction, cost));
  cost = inline.always(borrow(pairing, vector, column + 2 * direction, row, cost));
  cost = inline.always(borrow(pairing, vector, column, row + 2 * direction, cost));
  if (cost > POOR) explore(pairing, vector, radius, cost);
}

/** One sweep of `improve`, down the flow if `direction` is 1 and up it if −1. */
export function search(pairing: Pairing, direction: i32, radius: i32): void {
  const flow = pairing.flow;
  for (let j = 0; j < flow.rows; j++) {
    for (let i = 0; i < flow.columns; i++) {
      const column = direction > 0 ? i : flow.columns - 1 - i;
      const row = direction > 0 ? j : flow.rows - 1 - j;
      improve(pairing, column, row, direction, radius);
    }
  }
}
