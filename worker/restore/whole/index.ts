import type { SolverReport } from '../../../common/reports';
import { SolverSettings, type RestoreSettings } from '../../../common/settings';
import { withBlocks } from '../../kernels/simd/blocks';
import { finish, startNttnn, startQnttnn } from '../../solver/completion';
import { interpolate } from '../../solver/first-guess';
import type { Parameters, Planes } from '../../solver/problem';
import { SIMD_BACKEND } from '../../solver/simd-completer';
import { startTnn } from '../../solver/tnn';
import { tune, type Search, type Tuning } from '../../solver/tuning';
import type { Repairer } from '../repairer';
import type { RepairContext } from '../restoration';
import { WindowRepairer } from './windows';

const METHODS = {
  paper: { method: startQnttnn, tunable: ['rank', 'beta', 'alpha'], start: { alpha: 8, beta: 12 } },
  // A real slice has smaller singular values than a quaternion one, so it starts with a smaller threshold.
  nttnn: { method: startNttnn, tunable: ['rank', 'beta', 'alpha'], start: { alpha: 12, beta: 18 } },
  tnn: { method: startTnn, tunable: ['beta'], start: { alpha: 1, beta: 3 } },
} satisfies Record<string, Omit<Search, 'given' | 'preset'>>;

type WholeMethod = keyof typeof METHODS;
export const isWholeMethod = (method: RestoreSettings['method']): method is WholeMethod => method in METHODS;

/** Repairs frames by one of the paper's methods: as they stand, with no motion. */
export function wholeRepairer(context: RepairContext, name: WholeMethod): Repairer {
  const { pool, completer, settings } = context;
  const search = { ...METHODS[name], given: settings.solver, preset: settings.preset };

  async function complete(
    planes: Planes,
    parameters: Parameters,
    signal: AbortSignal,
  ): Promise<SolverReport> {
    if (name === 'paper') return completer.complete([{ ...planes, parameters }], signal);
    const convergence = await withBlocks(pool.heap, (allocate) =>
      finish(search.method(pool, allocate, planes, parameters), parameters, signal),
    );
    const fallback = settings.backend === 'gpu' ? 'The baselines run on SIMD alone.' : undefined;
    return { backend: SIMD_BACKEND, fallback, convergence };
  }

  return new WindowRepairer(context, (signal) => {
    let tuning: Tuning | undefined;
    return async (planes) => {
      // The tile with the most damage chooses for all.
      const { parameters, timeStretch } = (tuning ??= await tune(pool, planes, search, signal));
      await interpolate(pool, planes, timeStretch);
      return {
        ...(await complete(planes, parameters, signal)),
        parameters: SolverSettings.parse(parameters),
      };
    };
  });
}
