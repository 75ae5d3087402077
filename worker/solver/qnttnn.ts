import type { Kernels } from '../kernels/kernels';
import type { Address } from '../kernels/simd/address';
import type { Heap } from '../kernels/simd/heap';
import { createMatrix, createTensor, type Allocate, type Matrix, type Tensor } from '../kernels/tensor';
import type { Parameters } from './problem';

/** A tensor with a first guess in its missing entries, and a byte for each float: 255 where it is observed. */
export interface Observation {
  x: Tensor;
  observed: Address;
}

export interface Variables extends Observation {
  y: Tensor;
  z: Tensor;
  t: Matrix;
  /** Room for X ×₃ T. */
  transformed: Tensor;
}

export function createVariables(heap: Heap, allocate: Allocate, data: Observation, rank: number): Variables {
  const { x, observed } = data;
  const r = Math.min(rank, x.slices);
  const slices = (): Tensor => createTensor(heap, allocate, x, r);
  return {
    x,
    observed,
    y: slices(),
    z: slices(),
    transformed: slices(),
    t: createMatrix(allocate, r, x.slices),
  };
}

/**
 * Algorithm 1 of Karmakar and Behera: proximal alternating minimisation of
 *
 *     Σᵢ ‖Y⁽ⁱ⁾‖∗ + α/2 ‖X − Z ×₃ Tᵀ‖² + β/2 ‖Y − φ(Z)‖²,   with X fixed where observed, and TTᵀ = I.
 *
 * It pauses after each new X, for the caller to decide whether to go on. On real tensors it is NTTNN.
 */
export function* qnttnn(
  kernels: Kernels,
  variables: Variables,
  parameters: Parameters,
): Generator<void, never> {
  const { x, observed, y, z, t, transformed } = variables;
  const { alpha, beta, rho, activation: phi, shrinkage } = parameters;

  function updateX(): void {
    kernels.fillMissing(x, observed, z, t, alpha / (alpha + rho));
  }
  function updateY(): void {
    kernels.activate(y, z, phi, beta / (beta + rho));
    kernels.shrink(y, 1 / (beta + rho), shrinkage);
  }
  function updateZ(): void {
    kernels.transform(transformed, x, t);
    kernels.fit(z, transformed, y, phi, alpha / (alpha + rho), beta / (alpha + rho));
  }
  function updateT(): void {
    kernels.procrustes(t, z, x, alpha, rho);
  }

  kernels.principalAxes(t, x);
  kernels.transform(z, x, t);
  kernels.activate(y, z, phi, 1);
  for (;;) {
    updateX();
    yield;
    updateY();
    updateZ();
    updateT();
  }
}

/** Whether the iterations that changed X by these shares are enough. */
export function hasFinished(convergence: readonly number[], { iterations, tolerance }: Parameters): boolean {
  // The first X comes from the first Z and T alone: at full rank it does not move, and yet nothing has been solved.
  const settled = convergence.length > 1 && convergence[convergence.length - 1] < tolerance;
  return settled || convergence.length >= iterations;
}
