import type { Preset, SolverSettings } from '../../common/settings';
import { withBlocks } from '../kernels/simd/blocks';
import type { ThreadPool } from '../threads/pool';
import type { Completion, Method } from './completion';
import { interpolate, USUAL_TIME_STRETCH } from './first-guess';
import { HoldOut } from './hold-out';
import type { Parameters, Planes } from './problem';
import { hasFinished } from './qnttnn';

export type Tunable = 'rank' | 'alpha' | 'beta';

export interface Search {
  method: Method;
  /** The parameters that the method has, the weightiest first. */
  tunable: Tunable[];
  /** Where the search starts. */
  start: Pick<Parameters, 'alpha' | 'beta'>;
  given: SolverSettings;
  preset: Preset;
}

export interface Tuning {
  parameters: Parameters;
  /** For the first guess. */
  timeStretch: number;
}

interface Trial {
  parameters: Parameters;
  error: number;
}

/** How many steps each parameter may take from its start, how often all are visited, and the longest run. */
const EFFORT: Record<Preset, { steps: number; rounds: number; iterations: number }> = {
  fast: { steps: 0, rounds: 0, iterations: 20 },
  balanced: { steps: 3, rounds: 1, iterations: 30 },
  best: { steps: 4, rounds: 2, iterations: 80 },
};
const FACTORS: Record<Tunable, number> = { rank: 1.6, alpha: 3, beta: 3 };
/** From a picture that moves fast to one that stands still. */
const TIME_STRETCHES = [0.4, 1, USUAL_TIME_STRETCH, 5];
/** A trial ends this many iterations after its best. */
const PATIENCE = 3;
/** The error must fall to this share, 0.002 dB or 0.01 dB less, to justify an iteration or another parameter. */
const [WORTH_AN_ITERATION, WORTH_A_STEP] = [0.9995, 0.9977];
/** The bound on a run that only a tolerance ends. */
const MOST_ITERATIONS = 500;

/** Whether the user has said when to stop. Otherwise a number of iterations is only an upper bound. */
const hasStoppingRule = ({ iterations, tolerance }: SolverSettings): boolean =>
  tolerance !== undefined && (tolerance > 0 || iterations !== undefined);

function startingPoint({ start, given, preset }: Search, slices: number): Parameters {
  return {
    rank: Math.min(slices, given.rank ?? Math.max(3, Math.round(0.3 * slices))),
    alpha: given.alpha ?? start.alpha,
    beta: given.beta ?? start.beta,
    rho: given.rho ?? 1e-3,
    activation: given.activation ?? 'tanh',
    shrinkage: 'soft',
    iterations: given.iterations ?? (hasStoppingRule(given) ? MOST_ITERATIONS : EFFORT[preset].iterations),
    tolerance: given.tolerance ?? 0,
  };
}

/** Runs until the error on the hidden pixels stops falling, or else by the user's rule. */
async function watch(
  completion: Completion,
  holdOut: HoldOut,
  parameters: Parameters,
  stopsByRule: boolean,
  signal: AbortSignal,
): Promise<Trial> {
  const convergence: number[] = [];
  let [error, iterations] = [Infinity, 1];
  do {
    signal.throwIfAborted();
    convergence.push(await completion.iterate());
    const now = holdOut.errorOf(completion);
    if (stopsByRule || now < WORTH_AN_ITERATION * error) [error, iterations] = [now, convergence.length];
  } while (convergence.length < iterations + PATIENCE && !hasFinished(convergence, parameters));
  return { error, parameters: stopsByRule ? parameters : { ...parameters, iterations } };
}

/** Walks each free parameter up, or else down, for as long as the error falls. */
async function descend(
  start: Parameters,
  free: Tunable[],
  slices: number,
  preset: Preset,
  run: (parameters: Parameters) => Promise<Trial>,
): Promise<Parameters> {
  const tried = new Set<string>();
  const keyOf = ({ rank, alpha, beta }: Parameters): string =>
    [rank, alpha.toFixed(4), beta.toFixed(4)].join();
  let best = await run(start);
  tried.add(keyOf(start));

  async function improves(name: Tunable, factor: number): Promise<boolean> {
    const scaled = best.parameters[name] * factor;
    const value = name === 'rank' ? Math.min(slices, Math.max(1, Math.round(scaled))) : scaled;
    const parameters = { ...best.parameters, [name]: value, iterations: start.iterations };
    if (tried.has(keyOf(parameters))) return false;
    tried.add(keyOf(parameters));
    const trial = await run(parameters);
    if (!(trial.error < WORTH_A_STEP * best.error)) return false;
    best = trial;
    return true;
  }

  const { rounds, steps } = EFFORT[preset];
  for (let round = 0; round < rounds; round++) {
    for (const name of free) {
      let taken = 0;
      while (taken < steps && (await improves(name, FACTORS[name]))) taken++;
      if (taken === 0) while (taken < steps && (await improves(name, 1 / FACTORS[name]))) taken++;
    }
  }
  return best.parameters;
}

async function chooseTimeStretch(pool: ThreadPool, holdOut: HoldOut): Promise<number> {
  const errors: number[] = [];
  for (const timeStretch of TIME_STRETCHES) {
    await interpolate(pool, holdOut.planes, timeStretch);
    errors.push(holdOut.errorOfGuess());
  }
  return TIME_STRETCHES[errors.indexOf(Math.min(...errors))];
}

/** Chooses the parameters that are not given, and when to stop, by completing observed pixels that it hides. */
export async function tune(
  pool: ThreadPool,
  planes: Planes,
  search: Search,
  signal: AbortSignal,
): Promise<Tuning> {
  const { method, given, preset } = search;
  const start = startingPoint(search, planes.slices);
  const free = search.tunable.filter((name) => given[name] === undefined);
  const stopsByRule = hasStoppingRule(given);
  const untuned = { parameters: start, timeStretch: USUAL_TIME_STRETCH };
  if (stopsByRule && free.length === 0) return untuned;

  return withBlocks(pool.heap, async (allocate) => {
    const holdOut = new HoldOut(pool.heap, allocate, planes);
    if (holdOut.isEmpty) return untuned;
    const timeStretch = await chooseTimeStretch(pool, holdOut);
    await interpolate(pool, holdOut.planes, timeStretch);
    const best = await descend(start, free, planes.slices, preset, (parameters) =>
      withBlocks(pool.heap, (own) =>
        watch(method(pool, own, holdOut.planes, parameters), holdOut, parameters, stopsByRule, signal),
      ),
    );
    return { parameters: best, timeStretch };
  });
}
