import type { Box } from './geometry';
import type { SolverSettings } from './settings';

/** What a repair actually ran on, and how its solver converged. */
export interface SolverReport {
  /** For example "simd (relaxed)" or "gpu.js (webgl2)". */
  backend: string;
  /** Why the back end is not the one asked for. */
  fallback?: string;
  /** ‖Xᵏ − Xᵏ⁻¹‖ / ‖Xᵏ⁻¹‖ after each iteration. */
  convergence: number[];
  /** What the paper's methods ran with, whether given or chosen. */
  parameters?: SolverSettings;
}

/** One piece of a frame's damage, and how far its repair can be trusted. */
export interface RepairedSite {
  box: Box;
  /** From 0 to 1. It is a half where the expected error is 10 levels of 255. */
  confidence: number;
}

export interface Progress {
  stage: 'reading' | 'finding' | 'tracking' | 'restoring' | 'exporting';
  done: number;
  total: number;
}

export interface Quality {
  psnr: number;
  ssim: number;
  rse: number;
}

export interface Evaluation {
  whole: Quality;
  hole?: Quality;
}

/** One line of `lacuna doctor`. */
export interface Check {
  name: string;
  ok: boolean;
  detail: string;
}
