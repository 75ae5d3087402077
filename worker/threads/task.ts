import type { FailureReport } from '../../common/failure';
import type { Heap } from '../kernels/simd/heap';

/** Synchronous work for a thread. Input and output are cloned, so bulk data goes by its address in the heap. */
export interface Task<Input, Output> {
  readonly name: string;
  run(heap: Heap, input: Input): Output;
}

export function defineTask<Input, Output>(
  name: string,
  run: (heap: Heap, input: Input) => Output,
): Task<Input, Output> {
  return { name, run };
}

export interface TaskRequest {
  name: string;
  input: unknown;
}

export type TaskReply = { output: unknown } | { failure: FailureReport };
