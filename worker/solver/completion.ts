import { recording, type Command } from '../kernels/commands';
import type { Address } from '../kernels/simd/address';
import { spread } from '../kernels/simd/spread';
import { floatsOf, type Allocate } from '../kernels/tensor';
import type { ThreadPool } from '../threads/pool';
import { pack, unpack } from './packing';
import type { Parameters, Planes } from './problem';
import { createVariables, hasFinished, qnttnn } from './qnttnn';

/** The completion of one large tensor on all threads, an iteration at a time. */
export interface Completion {
  /** Gives the relative change of X. */
  iterate(): Promise<number>;
  valueAt(slice: number, pixel: number, channel: number): number;
  /** Writes the missing entries of X to the values that it started from. */
  write(): void;
}

export type Method = (
  pool: ThreadPool,
  allocate: Allocate,
  planes: Planes,
  parameters: Parameters,
) => Completion;

/** The paper's method, or with `channel` its real counterpart on that channel alone. */
export function startQnttnn(
  pool: ThreadPool,
  allocate: Allocate,
  planes: Planes,
  parameters: Parameters,
  channel?: number,
): Completion & { writeModel(model: Address): Promise<void> } {
  const { heap } = pool;
  const variables = createVariables(heap, allocate, pack(heap, allocate, planes, channel), parameters.rank);
  const { x, z, t } = variables;
  const commands: Command[] = [];
  const iterations = qnttnn(recording(commands), variables, parameters);
  const floats = floatsOf(heap, x);
  return {
    iterate() {
      iterations.next();
      return spread(pool, x, commands.splice(0));
    },
    valueAt: (slice, pixel, part) =>
      floats[slice * x.length + (x.parts === 1 ? pixel : 4 * pixel + 1 + part)],
    write: () => unpack(heap, planes.values, x, channel),
    /** Overwrites X. */
    async writeModel(model) {
      await spread(pool, x, [{ name: 'transformBack', args: [x, z, t] }]);
      unpack(heap, model, x, channel);
    },
  };
}

/** The baseline that ignores what the channels have in common. */
export const startNttnn: Method = (pool, allocate, planes, parameters) => {
  const channels = [0, 1, 2].map((channel) => startQnttnn(pool, allocate, planes, parameters, channel));
  return {
    async iterate() {
      let largest = 0;
      for (const channel of channels) largest = Math.max(largest, await channel.iterate());
      return largest;
    },
    valueAt: (slice, pixel, channel) => channels[channel].valueAt(slice, pixel, channel),
    write: () => channels.forEach((channel) => channel.write()),
  };
};

/** Iterates to the end and writes the result. Gives the relative change of X in each iteration. */
export async function finish(
  completion: Completion,
  parameters: Parameters,
  signal: AbortSignal,
): Promise<number[]> {
  const convergence: number[] = [];
  do {
    signal.throwIfAborted();
    convergence.push(await completion.iterate());
  } while (!hasFinished(convergence, parameters));
  completion.write();
  return convergence;
}
