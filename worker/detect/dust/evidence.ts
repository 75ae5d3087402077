import { STEP } from '../plane';
import type { Traits } from './traits';

/** The log-odds that a region is dirt. */
export function evidenceOf(traits: Traits): number {
  const { contrast, dispute, farMisfit, closure, nearTwin } = traits;
  const against = (error: number): number => Math.log(contrast / (error + STEP));
  return 2 * against(farMisfit) + against(dispute) + 8 * closure + 5 * nearTwin - 15;
}
