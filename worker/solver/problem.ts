import type { SolverReport } from '../../common/reports';
import type { Activation } from '../../common/settings';
import type { Shrinkage } from '../kernels/kernels';
import type { Address } from '../kernels/simd/address';

/** The paper's symbols: r, α, β, ρ₁…ρ₄, φ and ε. */
export interface Parameters {
  rank: number;
  alpha: number;
  beta: number;
  rho: number;
  activation: Activation;
  shrinkage: Shrinkage;
  iterations: number;
  tolerance: number;
}

/** A tensor of pure quaternions, n₁ rows × n₂ columns × n₃ slices, with some entries to be completed. */
export interface Planes {
  rows: number;
  columns: number;
  slices: number;
  /** Floats as [slice][i, j, k][row][column]. Entries that are not observed hold the first guess, and then the result. */
  values: Address;
  /** Bytes as [slice][row][column]: 1 where observed, 0 elsewhere. */
  observed: Address;
}

export interface Problem extends Planes {
  /** If given, receives the last Z ×₃ Tᵀ, laid out like `values`. Its error on observed entries shows how far to trust it. */
  model?: Address;
  parameters: Parameters;
}

/** Completes problems, in place, on one back end. */
export interface Completer {
  complete(problems: readonly Problem[], signal: AbortSignal): Promise<SolverReport>;
}
