// Conjugate gradients with a Jacobi preconditioner, for the fill's least-squares problem. A vector holds one channel
// of four pixels in reading order. A stencil asks a pixel to lie near the mean of its neighbours along the local edge.
import { multiplyAdd, multiplySubtract, sumOfLanes } from '../shared/lanes';
import { scaled } from './image';

/** A stencil has an arm in each direction, to the two neighbours on opposite sides. */
export const DIRECTIONS = 8;

export function directionX(direction: i32): i32 {
  return ((0x13041323 >> (direction << 2)) & 15) - 2;
}

export function directionY(direction: i32): i32 {
  return (0x22111110 >> (direction << 2)) & 15;
}

// The planes of a system.
/** Half of the stiffness times each arm's weight. An arm that would leave the box has none. */
export const ARMS = 0;
/** The stiffness times the sum of those weights and the tension; and the inverse of the stiffness. */
export const PULL = 8;
export const COMPLIANCE = 9;
/** How firmly a pixel is tied to the one on its right, to the one below, and to its own colour. */
export const RIGHT = 10;
export const DOWN = 11;
export const DIAGONAL = 12;
/** 0 where a pixel is known. */
const PRECONDITIONER = 13;
export const BEND = 14;
const DIRECTION = 15;
const PRODUCT = 16;
/** One for each channel. The residuals start as the right side. */
export const VALUES = 17;
export const RESIDUALS = 20;
export const PLANES = 23;

/** How much a fill is pulled flat as well as straight, which keeps slopes from running on across a wide hole. */
export const TENSION: f32 = 0.05;
/** A solve ends when the squared residual has fallen to this share. */
const CONVERGED: f32 = 1e-4;

/** The normal equations of a fill, in planes of floats with two rows of zeros beyond each end. */
@unmanaged
export class System {
  /** The first pixel of the first plane. */
  origin: usize = 0;
  stride: usize = 0;
  planeBytes: usize = 0;
  /** Lists of addresses in the first plane: the fours with a stencil that matters, and those with an unknown pixel. */
  stencils: usize = 0;
  stencilsEnd: usize = 0;
  unknowns: usize = 0;
  unknownsEnd: usize = 0;
  unknownPixels: i32 = 0;

  plane(index: i32): usize {
    return (index as usize) * this.planeBytes;
  }
}

/** Bytes to the neighbour in a direction. */
function reachOf(direction: i32, stride: usize): usize {
  return directionY(direction) * stride + (directionX(direction) << 2);
}

/** `sum`, plus an arm times the two values at its ends. */
function withEnds(sum: v128, arm: usize, values: usize, reach: usize): v128 {
  return multiplyAdd(v128.load(arm), f32x4.add(v128.load(values + reach), v128.load(values - reach)), sum);
}

/** `sum`, less what the two stencils whose arm ends here pull by. */
function withPulls(sum: v128, arm: usize, bends: usize, reach: usize): v128 {
  sum = multiplySubtract(v128.load(arm + reach), v128.load(bends + reach), sum);
  return multiplySubtract(v128.load(arm - reach), v128.load(bends - reach), sum);
}

/** Sets `BEND` to how far each pixel of the plane `input` lies from its stencil's mean, plus the tension times itself. */
// prettier-ignore
function bend(system: System, input: usize): void {
  const stride = system.stride, plane = system.planeBytes;
  for (let entry = system.stencils, end = system.stencilsEnd; entry < end; entry += 4) {
    const at = load<usize>(entry), values = at + input;
    let arm = at;
    let near = withEnds(f32x4.splat(0), arm, values, reachOf(0, stride));
    near = withEnds(near, (arm += plane), values, reachOf(1, stride));
    near = withEnds(near, (arm += plane), values, reachOf(2, stride));
    near = withEnds(near, (arm += plane), values, reachOf(3, stride));
    let far = withEnds(f32x4.splat(0), (arm += plane), values, reachOf(4, stride));
    far = withEnds(far, (arm += plane), values, reachOf(5, stride));
    far = withEnds(far, (arm += plane), values, reachOf(6, stride));
    far = withEnds(far, (arm += plane), values, reachOf(7, stride));
    const force = multiplySubtract(v128.load((arm += plane)), v128.load(values), f32x4.add(near, far));
    v128.store(at + BEND * plane, f32x4.neg(f32x4.mul(force, v128.load(arm + plane))));
  }
}

/** Sets `PRODUCT` to the system's matrix times the plane `input`. Returns the inner product of the two. */
// prettier-ignore
function multiply(system: System, input: usize): f32 {
  const stride = system.stride, plane = system.planeBytes;
  let curvature = f32x4.splat(0);
  bend(system, input);
  for (let entry = system.unknowns, end = system.unknownsEnd; entry < end; entry += 4) {
    const at = load<usize>(entry), values = at + input, bends = at + BEND * plane;
    let arm = at;
    let near = withPulls(f32x4.splat(0), arm, bends, reachOf(0, stride));
    near = withPulls(near, (arm += plane), bends, reachOf(1, stride));
    near = withPulls(near, (arm += plane), bends, reachOf(2, stride));
    near = withPulls(near, (arm += plane), bends, reachOf(3, stride));
    let far = withPulls(f32x4.splat(0), (arm += plane), bends, reachOf(4, stride));
    far = withPulls(far, (arm += plane), bends, reachOf(5, stride));
    far = withPulls(far, (arm += plane), bends, reachOf(6, stride));
    far = withPulls(far, (arm += plane), bends, reachOf(7, stride));
    let sum = f32x4.mul(v128.load((arm += plane)), v128.load(bends));
    sum = multiplySubtract(v128.load((arm += 2 * plane)), v128.load(values, 4), sum);
    sum = multiplySubtract(v128.load(arm - 4), v128.load(values - 4), sum);
    sum = multiplySubtract(v128.load((arm += plane)), v128.load(values + stride), sum);
    sum = multiplySubtract(v128.load(arm - stride), v128.load(values - stride), sum);
    sum = multiplyAdd(v128.load(arm + plane), v128.load(values), f32x4.add(sum, f32x4.add(near, far)));
    v128.store(bends + (PRODUCT - BEND) * plane, sum);
    curvature = multiplyAdd(sum, v128.load(values), curvature);
  }
  return sumOfLanes(curvature);
}

/** Adds to each unknown pixel's `DIAGONAL` its ties to others, and sets its preconditioner. */
// prettier-ignore
export function finishSystem(system: System): void {
  const stride = system.stride;
  for (let entry = system.unknowns; entry < system.unknownsEnd; entry += 4) {
    const at = load<usize>(entry), right = at + system.plane(RIGHT), down = at + system.plane(DOWN);
    const own = v128.load(at + system.plane(DIAGONAL));
    const across = f32x4.add(v128.load(right), v128.load(right - 4));
    const total = f32x4.add(f32x4.add(own, across), f32x4.add(v128.load(down), v128.load(down - stride)));
    let arms = f32x4.neg(v128.load(at + system.plane(PULL)));
    for (let direction = 0; direction < DIRECTIONS; direction++) {
      const arm = at + system.plane(ARMS + direction), reach = reachOf(direction, stride);
      arms = f32x4.add(arms, f32x4.add(v128.load(arm + reach), v128.load(arm - reach)));
    }
    v128.store(at + system.plane(DIAGONAL), multiplyAdd(arms, f32x4.splat(TENSION), total));
    const stiffness = f32x4.div(f32x4.splat(1.3 + 2 * TENSION), v128.load(at + system.plane(COMPLIANCE)));
    const inverse = f32x4.div(f32x4.splat(1), f32x4.add(total, stiffness));
    v128.store(at + system.plane(PRECONDITIONER), v128.and(inverse, f32x4.gt(own, f32x4.splat(0))));
  }
}

/** Takes `step` times `PRODUCT` off a channel's residual, and returns the residual's preconditioned square. */
// prettier-ignore
function descend(system: System, channel: i32, step: f32): f32 {
  const values = system.plane(VALUES + channel), residuals = system.plane(RESIDUALS + channel);
  const product = system.plane(PRODUCT), direction = system.plane(DIRECTION), inverse = system.plane(PRECONDITIONER);
  const steps = f32x4.splat(step);
  let square = f32x4.splat(0);
  for (let entry = system.unknowns, end = system.unknownsEnd; entry < end; entry += 4) {
    const at = load<usize>(entry);
    const residual = multiplySubtract(v128.load(at + product), steps, v128.load(at + residuals));
    v128.store(at + residuals, residual);
    v128.store(at + values, multiplyAdd(v128.load(at + direction), steps, v128.load(at + values)));
    square = multiplyAdd(f32x4.mul(residual, v128.load(at + inverse)), residual, square);
  }
  return sumOfLanes(square);
}

/** Sets `DIRECTION` to `heed` times the preconditioned residual, plus `carry` times itself. Returns its square. */
// prettier-ignore
function turn(system: System, channel: i32, heed: f32, carry: f32): f32 {
  const residuals = system.plane(RESIDUALS + channel), direction = system.plane(DIRECTION), inverse = system.plane(PRECONDITIONER);
  let square = f32x4.splat(0);
  for (let entry = system.unknowns, end = system.unknownsEnd; entry < end; entry += 4) {
    const at = load<usize>(entry);
    const fresh = scaled(f32x4.mul(v128.load(at + residuals), v128.load(at + inverse)), heed);
    const next = multiplyAdd(v128.load(at + direction), f32x4.splat(carry), fresh);
    v128.store(at + direction, next);
    square = multiplyAdd(next, next, square);
  }
  return sumOfLanes(square);
}

/** Improves one channel's values. The steps also end after one whose root mean square is under `tolerance`. */
export function solve(system: System, channel: i32, iterations: i32, tolerance: f32): void {
  turn(system, channel, 0, 0);
  multiply(system, system.plane(VALUES + channel));
  let square = descend(system, channel, 1);
  const enough = square * CONVERGED;
  const least = tolerance * tolerance * (system.unknownPixels as f32);
  let carry: f32 = 0;
  for (let iteration = 0; iteration < iterations && square > enough; iteration++) {
    const length = turn(system, channel, 1, carry);
    const step = square / (multiply(system, system.plane(DIRECTION)) + 1e-20);
    const next = descend(system, channel, step);
    if (step * step * length < least) return;
    carry = next / (square + 1e-20);
    square = next;
  }
}
