import type { Activation } from '../../common/settings';
import type { Address } from './simd/address';
import type { Matrix, Tensor } from './tensor';

/** `soft` is the paper's σ − τ. `garrote` is σ − τ²/σ, which spares the large values. */
export type Shrinkage = 'soft' | 'garrote';

/**
 * The operations of the solver. Each writes its first argument. They take effect in the order given,
 * but a back end may queue them.
 */
export interface Kernels {
  /** out ← X ×₃ T. */
  transform(out: Tensor, x: Tensor, t: Matrix): void;
  /** out ← Z ×₃ Tᵀ. */
  transformBack(out: Tensor, z: Tensor, t: Matrix): void;
  /** X ← X + step · (Z ×₃ Tᵀ − X), but for the floats whose byte in `observed` is 255. Measures the change. */
  fillMissing(x: Tensor, observed: Address, z: Tensor, t: Matrix, step: number): void;
  /** Y ← Y + step · (φ(Z) − Y). */
  activate(y: Tensor, z: Tensor, phi: Activation, step: number): void;
  /** Shrinks the singular values of each slice by τ, and drops those under it. */
  shrink(y: Tensor, tau: number, shrinkage: Shrinkage): void;
  /** Lowers ‖Z − G‖² + weight · ‖φ(Z) − Y‖², where G = Z + pull · (target − Z), by safeguarded Gauss–Newton. */
  fit(z: Tensor, target: Tensor, y: Tensor, phi: Activation, pull: number, weight: number): void;
  /** The rows of T ← the leading left singular vectors of X₍₃₎, each with a sum that is not negative. */
  principalAxes(t: Matrix, x: Tensor): void;
  /** T ← UVᵀ, where UΣVᵀ = α Z₍₃₎X₍₃₎ᵀ + ρT. */
  procrustes(t: Matrix, z: Tensor, x: Tensor, alpha: number, rho: number): void;
}

/** ‖ΔX‖ / ‖X‖, from the two sums of squares. */
export const relativeChange = (moved: number, before: number): number =>
  before > 0 ? Math.sqrt(moved / before) : 0;

/** How compiled kernels are told the activation. */
export const ACTIVATION_CODES: Record<Activation, number> = {
  tanh: 0,
  sigmoid: 1,
  relu: 2,
  elu: 3,
  swish: 4,
};
