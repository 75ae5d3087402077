import type { Preset } from '../../../common/settings';
import type { Parameters } from '../../solver/problem';

/** What a preset spends. */
export interface Effort {
  /** How many frames away to look for what standing damage hides. */
  reach: number;
  /** Whether what none of those shows is sought in the rest of the shot. */
  looksFarther: boolean;
  /** The most frames that one site borrows from. */
  views: number;
  /** How often the views are aligned again, to the estimate. */
  realignments: number;
  /** The most conjugate-gradient steps of one fill. */
  fillSteps: number;
  /** Pixels from one tube to the next. */
  tubeStride: number;
  /** How many of the views go into a tube, and how many look-alike places, from how far around. */
  tubeViews: number;
  similar: number;
  similarRadius: number;
  iterations: number;
}

export const EFFORTS: Record<Preset, Effort> = {
  fast: {
    reach: 16,
    looksFarther: false,
    views: 4,
    realignments: 0,
    fillSteps: 12,
    tubeStride: 14,
    tubeViews: 2,
    similar: 0,
    similarRadius: 0,
    iterations: 2,
  },
  balanced: {
    reach: 48,
    looksFarther: true,
    views: 8,
    realignments: 1,
    fillSteps: 24,
    tubeStride: 12,
    tubeViews: 4,
    similar: 4,
    similarRadius: 4,
    iterations: 2,
  },
  best: {
    reach: 120,
    looksFarther: true,
    views: 14,
    realignments: 2,
    fillSteps: 30,
    tubeStride: 6,
    tubeViews: 6,
    similar: 8,
    similarRadius: 8,
    iterations: 3,
  },
};

/** The solver's parameters for tubes, where the user sets none. */
export const TUBE_PARAMETERS: Omit<Parameters, 'iterations'> = {
  rank: 4,
  alpha: 10,
  beta: 40,
  rho: 1e-3,
  activation: 'tanh',
  shrinkage: 'garrote',
  tolerance: 0,
};
