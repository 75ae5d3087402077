// Variational refinement by red–black successive over-relaxation. A row's even nodes are kept apart from its odd
// ones, so that a vector holds four of one colour.
import { multiplyAdd, multiplySubtract } from '../shared/lanes';
import { Pairing } from './pairing';
import { NO_EVIDENCE } from './patch';
import { improve } from './search';

/** The equations of four nodes, a vector for each term. The first six start as `measureSlope` gives them. */
const XX = 0;
const XY = 16;
const YY = 32;
const X = 48;
const Y = 64;
const COST = 80;
const LEFT = COST;
const RIGHT = 96;
const ABOVE = 112;
const BELOW = 128;
const TERMS = 9;

const SMOOTHNESS: f32 = 14;
/** The squared difference of motion from which ties loosen. */
const TEARING: f32 = 0.3;
/** No match is trusted as if its mismatch were less than this. */
const LEAST_MISMATCH: f32 = 1000;
const DAMPING: f32 = 0.05;
const OVER_RELAXATION: f32 = 1.3;
const SWEEPS = 8;

/** The bytes of one part of the motion of a row's even nodes, or of its odd ones. */
function halfRowBytes(pairing: Pairing): usize {
  return (((pairing.flow.columns + 7) >> 3) as usize) << 4;
}

/** All of one part of the motion, with two rows of zeros at each end. */
function planeBytes(pairing: Pairing): usize {
  return 2 * (pairing.flow.rows + 4) * halfRowBytes(pairing);
}

/** The size of the scratch that `relax` needs: a plane for each part of the motion, and then the equations. */
export function relaxBytes(pairing: Pairing): u32 {
  return (2 + TERMS) * planeBytes(pairing);
}

/** Where a node's four start in a plane. */
function fourAt(half: usize, column: i32, row: i32): usize {
  return ((2 * row + 4 + (column & 1)) as usize) * half + (((column >> 3) as usize) << 4);
}

function laneOf(column: i32): usize {
  return ((column & 6) as usize) << 1;
}

/** Notes each node's motion and slope, after a sweep of the search unless `direction` is 0. */
function measure(pairing: Pairing, direction: i32, radius: i32, scratch: usize): void {
  const flow = pairing.flow;
  const half = halfRowBytes(pairing);
  const plane = planeBytes(pairing);
  for (let j = 0; j < flow.rows; j++) {
    for (let i = 0; i < flow.columns; i++) {
      const column = direction < 0 ? flow.columns - 1 - i : i;
      const row = direction < 0 ? flow.rows - 1 - j : j;
      const vector = flow.at(column, row);
      improve(pairing, column, row, direction, radius);
      const four = fourAt(half, column, row);
      const at = scratch + laneOf(column);
      store<f32>(at + four, load<f32>(vector));
      store<f32>(at + four + plane, load<f32>(vector, 4));
      pairing.slope(at + 2 * plane + TERMS * four);
    }
  }
}

/** Neighbours that already move apart are tied loosely, which keeps the edges of objects. */
function tie(u: v128, v: v128, other: usize, plane: usize, exists: v128): v128 {
  const across = f32x4.sub(v128.load(other), u);
  const down = f32x4.sub(v128.load(other + plane), v);
  const square = multiplyAdd(across, across, multiplyAdd(down, down, f32x4.splat(TEARING)));
  return v128.and(f32x4.div(f32x4.splat(SMOOTHNESS), f32x4.sqrt(square)), exists);
}

/** From four nodes to those on their left. The next float starts those on their right. */
function leftward(half: usize, parity: i32): usize {
  return parity ? -half : half - 4;
}

/** Turns the slopes into equations: the inverse of each node's 2 × 2 block, its right side, and its four ties. */
function linearise(pairing: Pairing, scratch: usize): void {
  const columns = pairing.flow.columns;
  const rows = pairing.flow.rows;
  const half = halfRowBytes(pairing);
  const plane = planeBytes(pairing);
  const gain = f32x4.splat(pairing.lever + 1);
  for (let line = 0; line < 2 * rows; line++) {
    const row = line >> 1;
    for (let column = line & 1; column < columns; column += 8) {
      const at = scratch + fourAt(half, column, row);
      const terms = scratch + 2 * plane + TERMS * (at - scratch);
      const u = v128.load(at);
      const v = v128.load(at + plane);
      const places = i32x4.add(i32x4.splat(column), i32x4(0, 2, 4, 6));
      const exists = i32x4.lt_s(places, i32x4.splat(columns));
      const beside = at + leftward(half, line & 1);
      const left = tie(u, v, beside, plane, v128.and(exists, i32x4.gt_s(places, i32x4.splat(0))));
      const right = tie(u, v, beside + 4, plane, i32x4.lt_s(places, i32x4.splat(columns - 1)));
      const above = tie(u, v, at - 2 * half, plane, row > 0 ? exists : i32x4.splat(0));
      const below = tie(u, v, at + 2 * half, plane, row + 1 < rows ? exists : i32x4.splat(0));
      const ties = f32x4.add(f32x4.add(left, right), f32x4.add(above, below));

      const cost = v128.load(terms, COST);
      const isSeen = v128.and(exists, f32x4.lt(cost, f32x4.splat(NO_EVIDENCE)));
      const trust = v128.and(f32x4.div(gain, f32x4.add(cost, f32x4.splat(LEAST_MISMATCH))), isSeen);
      const weight = f32x4.mul(trust, gain);
      let xx = multiplyAdd(weight, v128.load(terms, XX), f32x4.splat(DAMPING));
      let yy = multiplyAdd(weight, v128.load(terms, YY), f32x4.splat(DAMPING));
      const xy = f32x4.mul(weight, v128.load(terms, XY));
      v128.store(
        terms,
        multiplySubtract(trust, v128.load(terms, X), multiplyAdd(xx, u, f32x4.mul(xy, v))),
        X,
      );
      v128.store(
        terms,
        multiplySubtract(trust, v128.load(terms, Y), multiplyAdd(xy, u, f32x4.mul(yy, v))),
        Y,
      );
      xx = f32x4.add(xx, ties);
      yy = f32x4.add(yy, ties);
      const scale = f32x4.div(f32x4.splat(OVER_RELAXATION), multiplySubtract(xy, xy, f32x4.mul(xx, yy)));
      v128.store(terms, f32x4.mul(yy, scale), XX);
      v128.store(terms, f32x4.mul(xy, scale), XY);
      v128.store(terms, f32x4.mul(xx, scale), YY);
      v128.store(terms, left, LEFT);
      v128.store(terms, right, RIGHT);
      v128.store(terms, above, ABOVE);
      v128.store(terms, below, BELOW);
    }
  }
}

/** `sum`, plus the pull of the four neighbours in one plane. */
function pulled(sum: v128, terms: usize, at: usize, left: usize, down: usize): v128 {
  sum = multiplyAdd(v128.load(terms, LEFT), v128.load(at + left), sum);
  sum = multiplyAdd(v128.load(terms, RIGHT), v128.load(at + left, 4), sum);
  sum = multiplyAdd(v128.load(terms, ABOVE), v128.load(at - down), sum);
  return multiplyAdd(v128.load(terms, BELOW), v128.load(at + down), sum);
}

/** Half of a sweep: the nodes of one colour of a chessboard. */
function sweep(pairing: Pairing, scratch: usize, colour: i32): void {
  const columns = pairing.flow.columns;
  const half = halfRowBytes(pairing);
  const plane = planeBytes(pairing);
  const kept = f32x4.splat(1 - OVER_RELAXATION);
  for (let row = 0, rows = pairing.flow.rows; row < rows; row++) {
    const parity = (row + colour) & 1;
    const left = leftward(half, parity);
    let at = scratch + fourAt(half, parity, row);
    let terms = scratch + 2 * plane + TERMS * (at - scratch);
    for (let column = parity; column < columns; column += 8, at += 16, terms += 16 * TERMS) {
      const x = pulled(v128.load(terms, X), terms, at, left, 2 * half);
      const y = pulled(v128.load(terms, Y), terms, at + plane, left, 2 * half);
      const u = multiplyAdd(v128.load(terms, XX), x, f32x4.mul(v128.load(at), kept));
      const v = multiplyAdd(v128.load(terms, YY), y, f32x4.mul(v128.load(at + plane), kept));
      v128.store(at, multiplySubtract(v128.load(terms, XY), y, u));
      v128.store(at + plane, multiplySubtract(v128.load(terms, XY), x, v));
    }
  }
}

function writeFlow(pairing: Pairing, scratch: usize): void {
  const flow = pairing.flow;
  const half = halfRowBytes(pairing);
  const plane = planeBytes(pairing);
  for (let row = 0, to = flow.vectors, columns = flow.columns; row < flow.rows; row++) {
    for (let column = 0; column < columns; column++, to += 8) {
      const at = scratch + fourAt(half, column, row) + laneOf(column);
      store<f32>(to, load<f32>(at));
      store<f32>(to, load<f32>(at + plane), 4);
    }
  }
}

/**
 * One sweep of `search`, unless `direction` is 0, and then Gauss–Newton steps on mismatch plus roughness. They give sub-pixel motion, and
 * carry it into damage and flat areas.
 */
export function relax(pairing: Pairing, direction: i32, radius: i32, steps: i32, scratch: usize): void {
  memory.fill(scratch, 0, relaxBytes(pairing));
  for (let step = 0; step < steps; step++) {
    measure(pairing, step === 0 ? direction : 0, radius, scratch);
    linearise(pairing, scratch);
    for (let half = 0; half < 2 * SWEEPS; half++) sweep(pairing, scratch, half & 1);
    writeFlow(pairing, scratch);
  }
}
