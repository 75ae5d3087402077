import { Flow } from '../shared/flow';
import { multiplyAdd } from '../shared/lanes';
import { Pairing } from './pairing';
import { NO_EVIDENCE, Slope } from './patch';

/** A node's share of the linear system: the inverse of its 2 × 2 block, its right side, and its ties to the next nodes. */
@unmanaged
class Equation {
  xx: f32 = 0;
  xy: f32 = 0;
  yx: f32 = 0;
  yy: f32 = 0;
  x: f32 = 0;
  y: f32 = 0;
  right: f32 = 0;
  below: f32 = 0;
}
const EQUATION_BYTES = 32;

const SMOOTHNESS: f32 = 14;
/** The squared difference of motion from which ties loosen. */
const TEARING: f32 = 0.3;
/** No match is trusted as if its mismatch were less than this. */
const LEAST_MISMATCH: f32 = 1000;
const DAMPING: f32 = 0.05;
const OVER_RELAXATION: f32 = 1.3;
const SWEEPS = 8;

function equationAt(equations: usize, node: i32): Equation {
  return changetype<Equation>(equations + (node as usize) * EQUATION_BYTES);
}

/** Neighbours that already move apart are tied loosely, which keeps the edges of objects. */
function tie(a: usize, b: usize): f32 {
  const u = load<f32>(a) - load<f32>(b);
  const v = load<f32>(a, 4) - load<f32>(b, 4);
  return SMOOTHNESS / sqrt(u * u + v * v + TEARING);
}

function linearise(pairing: Pairing, equations: usize, slope: Slope): void {
  const flow = pairing.flow;
  const gain = pairing.lever + 1;
  for (let row = 0, node = 0; row < flow.rows; row++) {
    for (let column = 0; column < flow.columns; column++, node++) {
      const vector = flow.at(column, row);
      const u = load<f32>(vector);
      const v = load<f32>(vector, 4);
      pairing.visit(column, row);
      pairing.slope(u, v, slope);
      const trust: f32 = slope.cost === NO_EVIDENCE ? 0 : gain / (slope.cost + LEAST_MISMATCH);
      const xx = trust * gain * slope.xx + DAMPING;
      const xy = trust * gain * slope.xy;
      const yy = trust * gain * slope.yy + DAMPING;

      const equation = equationAt(equations, node);
      equation.x = xx * u + xy * v - trust * slope.x;
      equation.y = xy * u + yy * v - trust * slope.y;
      equation.right = column + 1 < flow.columns ? tie(vector, vector + 8) : 0;
      equation.below = row + 1 < flow.rows ? tie(vector, flow.at(column, row + 1)) : 0;
      let ties = equation.right + equation.below;
      if (column > 0) ties += equationAt(equations, node - 1).right;
      if (row > 0) ties += equationAt(equations, node - flow.columns).below;
      const inverse: f32 = 1 / ((xx + ties) * (yy + ties) - xy * xy);
      equation.xx = (yy + ties) * inverse;
      equation.xy = equation.yx = -xy * inverse;
      equation.yy = (xx + ties) * inverse;
    }
  }
}

function pull(vector: usize, tie: f32, sum: v128): v128 {
  return multiplyAdd(v128.load64_zero(vector), f32x4.splat(tie), sum);
}

/** Half of a Gauss–Seidel sweep: the nodes of one colour of a chessboard. */
function sweep(flow: Flow, equations: usize, colour: i32): void {
  const columns = flow.columns;
  const stride = (columns as usize) << 3;
  for (let row = 0; row < flow.rows; row++) {
    for (let column = (row + colour) & 1; column < columns; column += 2) {
      const node = row * columns + column;
      const vector = flow.at(column, row);
      const equation = equationAt(equations, node);
      let sum = v128.load64_zero(changetype<usize>(equation), offsetof<Equation>('x'));
      if (column > 0) sum = pull(vector - 8, equationAt(equations, node - 1).right, sum);
      if (row > 0) sum = pull(vector - stride, equationAt(equations, node - columns).below, sum);
      if (column + 1 < columns) sum = pull(vector + 8, equation.right, sum);
      if (row + 1 < flow.rows) sum = pull(vector + stride, equation.below, sum);
      const products = f32x4.mul(v128.load(changetype<usize>(equation)), f32x4.shuffle(sum, sum, 0, 0, 1, 1));
      const solved = f32x4.add(products, f32x4.shuffle(products, products, 2, 3, 2, 3));
      const old = v128.load64_zero(vector);
      v128.store64_lane(vector, multiplyAdd(f32x4.sub(solved, old), f32x4.splat(OVER_RELAXATION), old), 0);
    }
  }
}

/**
 * Gauss–Newton steps on mismatch plus roughness. They give sub-pixel motion, and carry it into damage and flat areas.
 * `scratch` holds 32 bytes a node and 32 more.
 */
export function relax(pairing: Pairing, steps: i32, scratch: usize): void {
  const equations = scratch + EQUATION_BYTES;
  for (let step = 0; step < steps; step++) {
    linearise(pairing, equations, changetype<Slope>(scratch));
    for (let half = 0; half < 2 * SWEEPS; half++) sweep(pairing.flow, equations, half & 1);
  }
}
