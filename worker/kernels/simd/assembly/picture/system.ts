// Conjugate gradients with a Jacobi preconditioner, for the fill's least-squares problem.
import { multiplyAdd, multiplySubtract } from '../shared/lanes';
import { scaled } from './image';

/** A pixel that should lie near the mean of its neighbours along the local edge. */
@unmanaged
export class Stencil {
  offset: usize = 0;
  stiffness: f32 = 0;

  /** Where its arms end. They follow it, and the next stencil follows them. */
  end: usize = 0;
}
export const STENCIL_BYTES = 12;

/** A pair of neighbours, on opposite sides of a stencil's pixel. */
@unmanaged
export class Arm {
  reach: usize = 0;
  weight: f32 = 0;
}
export const ARM_BYTES = 8;

/** An unknown pixel: how firmly the evidence ties it to each neighbour and to its own colour. */
@unmanaged
export class Unknown {
  offset: usize = 0;
  left: f32 = 0;
  right: f32 = 0;
  above: f32 = 0;
  below: f32 = 0;
  /** The four ties and the tie to its own colour, summed. */
  total: f32 = 0;
  preconditioner: f32 = 0;

  /** One vector. It starts as the right side of the pixel's equation. */
  get residual(): usize {
    return changetype<usize>(this) + 32;
  }
}
export const UNKNOWN_BYTES = 48;

/** The normal equations of a fill. Its buffers are shaped like the image, with two rows of zeros beyond each end. */
@unmanaged
export class System {
  stride: usize = 0;
  stencils: usize = 0;
  stencilsEnd: usize = 0;
  unknowns: usize = 0;
  unknownsEnd: usize = 0;
  values: usize = 0;
  direction: usize = 0;
  product: usize = 0;

  /** Bytes to the neighbour in each direction of `directionsX` and `directionsY`. */
  reach(direction: i32): usize {
    const x = ((0x13041323 >> (direction << 2)) & 15) - 2;
    const y = (0x22111110 >> (direction << 2)) & 15;
    return (y * (this.stride as i32) + (x << 4)) as isize as usize;
  }
}

/** How much a fill is pulled flat as well as straight, which keeps slopes from running on across a wide hole. */
export const TENSION: f32 = 0.05;
/** A solve ends when the squared residual has fallen to this share. */
const CONVERGED: f32 = 1e-4;

function bend(system: System, stencil: Stencil, input: usize): void {
  const here = input + stencil.offset;
  const out = system.product + stencil.offset;
  const first = changetype<usize>(stencil) + STENCIL_BYTES;
  const end = stencil.end;
  const centre = v128.load(here);
  const half = f32x4.splat(0.5);
  let error = f32x4.splat(0);
  for (let at = first; at < end; at += ARM_BYTES) {
    const arm = changetype<Arm>(at);
    const pair = f32x4.add(v128.load(here + arm.reach), v128.load(here - arm.reach));
    error = multiplyAdd(multiplySubtract(pair, half, centre), f32x4.splat(arm.weight), error);
  }
  const pull = f32x4.splat(TENSION);
  const base = multiplyAdd(centre, pull, error);
  const stiffness = scaled(half, stencil.stiffness);
  let own = v128.load(out);
  for (let at = first; at < end; at += ARM_BYTES) {
    const reach = changetype<Arm>(at).reach;
    const force = scaled(stiffness, changetype<Arm>(at).weight);
    const ahead = f32x4.mul(multiplySubtract(v128.load(here + reach), pull, base), force);
    const behind = f32x4.mul(multiplySubtract(v128.load(here - reach), pull, base), force);
    v128.store(out + reach, f32x4.sub(v128.load(out + reach), ahead));
    v128.store(out - reach, f32x4.sub(v128.load(out - reach), behind));
    own = f32x4.add(own, f32x4.add(ahead, behind));
  }
  v128.store(out, own);
}

/** Sets `product`, at the unknown pixels, to the system's matrix times `input`. */
function multiply(system: System, input: usize): void {
  for (let at = system.unknowns; at < system.unknownsEnd; at += UNKNOWN_BYTES) {
    const unknown = changetype<Unknown>(at);
    const here = input + unknown.offset;
    let sum = scaled(v128.load(here), unknown.total);
    sum = multiplySubtract(v128.load(here - 16), f32x4.splat(unknown.left), sum);
    sum = multiplySubtract(v128.load(here + 16), f32x4.splat(unknown.right), sum);
    sum = multiplySubtract(v128.load(here - system.stride), f32x4.splat(unknown.above), sum);
    sum = multiplySubtract(v128.load(here + system.stride), f32x4.splat(unknown.below), sum);
    v128.store(system.product + unknown.offset, sum);
  }
  for (let at = system.stencils; at < system.stencilsEnd; at = changetype<Stencil>(at).end)
    bend(system, changetype<Stencil>(at), input);
}

function ratio(a: v128, b: v128): v128 {
  return f32x4.div(a, f32x4.add(b, f32x4.splat(1e-20)));
}

/** Takes `step` times `product` off the residual, and returns the residual's preconditioned square. */
function descend(system: System, step: v128): v128 {
  let square = f32x4.splat(0);
  for (let at = system.unknowns; at < system.unknownsEnd; at += UNKNOWN_BYTES) {
    const unknown = changetype<Unknown>(at);
    const residual = multiplySubtract(
      v128.load(system.product + unknown.offset),
      step,
      v128.load(unknown.residual),
    );
    const value = system.values + unknown.offset;
    v128.store(unknown.residual, residual);
    v128.store(value, multiplyAdd(v128.load(system.direction + unknown.offset), step, v128.load(value)));
    square = multiplyAdd(scaled(residual, unknown.preconditioner), residual, square);
  }
  return square;
}

/**
 * Conjugate gradients, each lane on its own. They also end after a step whose root mean square in luma is under
 * `tolerance`. `direction` starts as zeros.
 */
export function solve(system: System, iterations: i32, tolerance: f32): void {
  multiply(system, system.values);
  let square = descend(system, f32x4.splat(1));
  const enough = f32x4.extract_lane(square, 0) * CONVERGED;
  const least = tolerance * tolerance * (((system.unknownsEnd - system.unknowns) / UNKNOWN_BYTES) as f32);
  let carry = f32x4.splat(0);
  for (let iteration = 0; iteration < iterations && f32x4.extract_lane(square, 0) > enough; iteration++) {
    for (let at = system.unknowns; at < system.unknownsEnd; at += UNKNOWN_BYTES) {
      const unknown = changetype<Unknown>(at);
      const direction = system.direction + unknown.offset;
      v128.store(
        direction,
        multiplyAdd(v128.load(direction), carry, scaled(v128.load(unknown.residual), unknown.preconditioner)),
      );
    }
    multiply(system, system.direction);
    let curvature = f32x4.splat(0);
    let length = f32x4.splat(0);
    for (let at = system.unknowns; at < system.unknownsEnd; at += UNKNOWN_BYTES) {
      const offset = changetype<Unknown>(at).offset;
      const direction = v128.load(system.direction + offset);
      curvature = multiplyAdd(direction, v128.load(system.product + offset), curvature);
      length = multiplyAdd(direction, direction, length);
    }
    const step = ratio(square, curvature);
    const next = descend(system, step);
    if (f32x4.extract_lane(f32x4.mul(f32x4.mul(step, step), length), 0) < least) return;
    carry = ratio(next, square);
    square = next;
  }
}
