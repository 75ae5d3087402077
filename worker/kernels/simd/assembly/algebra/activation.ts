import { multiplyAdd, multiplySubtract } from '../shared/lanes';

// As in ACTIVATION_CODES. The last is Swish.
const TANH = 0;
const SIGMOID = 1;
const RELU = 2;
const ELU = 3;

const NEWTON_STEPS = 3;
/** A Newton step shorter than this is not worth testing: it is under a sixteen-bit sample. */
const SETTLED: f32 = 1e-5;

/** eˣ to about two parts in 10⁷, as 2ⁿ times a polynomial in the rest. */
function exponential(x: v128): v128 {
  const bounded = f32x4.pmin(f32x4.pmax(x, f32x4.splat(-40)), f32x4.splat(40));
  // Adding 1.5 · 2²³ rounds to a whole number, and leaves it in the low bits.
  const rounder = f32x4.splat(12582912);
  const whole = multiplyAdd(bounded, f32x4.splat(1.442695), rounder);
  const rest = multiplySubtract(f32x4.sub(whole, rounder), f32x4.splat(0.6931472), bounded);
  let sum = multiplyAdd(rest, f32x4.splat(0.00831253), f32x4.splat(0.04189012));
  sum = multiplyAdd(rest, sum, f32x4.splat(0.16667114));
  sum = multiplyAdd(rest, sum, f32x4.splat(0.49999232));
  sum = multiplyAdd(rest, sum, f32x4.splat(1));
  return i32x4.add(multiplyAdd(rest, sum, f32x4.splat(1)), i32x4.shl(whole, 23));
}

function sigmoid(z: v128): v128 {
  return f32x4.div(f32x4.splat(1), f32x4.add(f32x4.splat(1), exponential(f32x4.neg(z))));
}

function tanh(z: v128): v128 {
  const power = exponential(f32x4.add(z, z));
  return f32x4.div(f32x4.sub(power, f32x4.splat(1)), f32x4.add(power, f32x4.splat(1)));
}

function isPositive(z: v128): v128 {
  return f32x4.gt(z, f32x4.splat(0));
}

function phi(activation: i32, z: v128): v128 {
  if (activation === TANH) return tanh(z);
  if (activation === SIGMOID) return sigmoid(z);
  if (activation === RELU) return v128.and(z, isPositive(z));
  if (activation === ELU) return v128.bitselect(z, f32x4.sub(exponential(z), f32x4.splat(1)), isPositive(z));
  return f32x4.mul(z, sigmoid(z));
}

/** φ′(z), given φ(z). */
function slopeOf(activation: i32, z: v128, value: v128): v128 {
  const one = f32x4.splat(1);
  if (activation === TANH) return multiplySubtract(value, value, one);
  if (activation === SIGMOID) return multiplySubtract(value, value, value);
  if (activation === RELU) return v128.and(one, isPositive(z));
  if (activation === ELU) return v128.bitselect(one, f32x4.add(value, one), isPositive(z));
  return multiplyAdd(sigmoid(z), f32x4.sub(one, value), value);
}

/** Y += step · (φ(Z) − Y). */
export function activate(y: usize, z: usize, bytes: u32, activation: i32, step: f32): void {
  const steps = f32x4.splat(step);
  for (let at: usize = 0; at < bytes; at += 16) {
    const before = v128.load(y + at);
    v128.store(
      y + at,
      multiplyAdd(steps, f32x4.sub(inline.always(phi(activation, v128.load(z + at))), before), before),
    );
  }
}

/**
 * Lowers (z − g)² + weight · (φ(z) − y)² for each float, where g = z + pull · (target − z), by Gauss–Newton.
 * A step that would raise it is refused, and the next is a quarter as long.
 */
export function fit(
  z: usize,
  target: usize,
  y: usize,
  bytes: u32,
  activation: i32,
  pull: f32,
  weight: f32,
): void {
  const weights = f32x4.splat(weight);
  for (let at: usize = 0; at < bytes; at += 16) {
    let best = v128.load(z + at);
    const g = multiplyAdd(f32x4.splat(pull), f32x4.sub(v128.load(target + at), best), best);
    const wanted = v128.load(y + at);
    let lowest = f32x4.splat(Infinity);
    let step = f32x4.splat(0);
    for (let tried = 0; tried <= NEWTON_STEPS; tried++) {
      const trial = f32x4.sub(best, step);
      const value = inline.always(phi(activation, trial));
      const drift = f32x4.sub(trial, g);
      const miss = f32x4.sub(value, wanted);
      const cost = multiplyAdd(f32x4.mul(weights, miss), miss, f32x4.mul(drift, drift));
      const better = f32x4.le(cost, lowest);
      best = v128.bitselect(trial, best, better);
      lowest = f32x4.pmin(lowest, cost);

      const slope = slopeOf(activation, trial, value);
      const weighted = f32x4.mul(weights, slope);
      const newton = f32x4.div(
        multiplyAdd(weighted, miss, drift),
        multiplyAdd(weighted, slope, f32x4.splat(1)),
      );
      step = v128.bitselect(newton, f32x4.mul(step, f32x4.splat(0.25)), better);
      if (!v128.any_true(f32x4.gt(f32x4.abs(step), f32x4.splat(SETTLED)))) break;
    }
    v128.store(z + at, best);
  }
}
