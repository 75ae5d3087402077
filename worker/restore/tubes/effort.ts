import type { Preset } from '../../../common/settings';

/** What a preset spends. */
export interface Effort {
  /** How many frames away to look for what standing damage hides. */
  reach: number;
  /** The most frames that one site borrows from. */
  views: number;
  /** How often the edges are estimated and carried into the hole, and the conjugate-gradient steps for each time. */
  fills: number;
  fillSteps: number;
}

export const EFFORTS: Record<Preset, Effort> = {
  fast: { reach: 16, views: 4, fills: 1, fillSteps: 20 },
  balanced: { reach: 48, views: 8, fills: 2, fillSteps: 30 },
  best: { reach: 120, views: 14, fills: 3, fillSteps: 60 },
};
