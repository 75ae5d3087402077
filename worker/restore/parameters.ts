import type { SolverSettings } from '../../common/settings';
import type { Parameters } from '../solver/problem';

/** The defaults, with whatever the user has set in their place. */
export function parametersOf(defaults: Parameters, settings: SolverSettings): Parameters {
  return {
    ...defaults,
    ...Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)),
  };
}
