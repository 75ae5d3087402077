import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { Failure } from '../../common/failure';
import { builtFile } from '../build-folder';
import { Heap } from '../kernels/simd/heap';
import { Budget } from './budget';
import { allDone } from './in-order';
import type { Task, TaskReply, TaskRequest } from './task';

interface Order {
  request: TaskRequest;
  /** It waits for an idle thread, rather than behind a task that may be long. */
  isClosing: boolean;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  worker: Worker;
  orders: Order[];
}

/** A thread holds its next task as well, so that it never waits for the coordinator to be scheduled. */
const ORDERS_PER_THREAD = 2;
/** Left alone, V8 lets each thread's young generation grow to many times this. */
const YOUNG_MEGABYTES = 12;
const SCRATCH_BYTES = 600e6;

/** Threads that share one heap. Tasks start in the order given. */
export class ThreadPool {
  readonly heap = new Heap();
  /** Work that needs much scratch goes through this, so that more threads never need more memory than there is. */
  readonly scratch = new Budget(SCRATCH_BYTES);
  private readonly threads: Thread[];
  private readonly waiting: Order[] = [];
  private stopped: Error | undefined;

  constructor(readonly size: number = availableParallelism()) {
    this.threads = Array.from({ length: size }, () => this.startThread());
  }

  run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
    return this.order(task, input, false);
  }

  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[]): Promise<Output[]> {
    return allDone(inputs.map((input, i) => this.order(task, input, i >= inputs.length - this.size)));
  }

  async close(): Promise<void> {
    this.stop(new Failure('cancelled', 'The work was stopped.'));
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private order<Input, Output>(task: Task<Input, Output>, input: Input, isClosing: boolean): Promise<Output> {
    if (this.stopped) return Promise.reject(this.stopped);
    return new Promise((resolve, reject) => {
      this.waiting.push({ request: { name: task.name, input }, isClosing, resolve, reject });
      this.dispatch();
    });
  }

  private startThread(): Thread {
    const worker = new Worker(builtFile('thread.cjs'), {
      workerData: this.heap.memory,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
    });
    const thread: Thread = { worker, orders: [] };
    worker.on('error', (error) => this.stop(error));
    worker.on('message', (reply: TaskReply) => {
      const order = thread.orders.shift();
      this.dispatch();
      if ('failure' in reply) order?.reject(Failure.from(reply.failure));
      else order?.resolve(reply.output);
    });
    return thread;
  }

  private dispatch(): void {
    for (let held = 0; held < ORDERS_PER_THREAD; held++) {
      for (const { worker, orders } of this.threads) {
        const order = this.waiting.at(0);
        if (!order || orders.length !== held || (order.isClosing && held > 0)) continue;
        this.waiting.shift();
        orders.push(order);
        worker.postMessage(order.request);
      }
    }
  }

  private stop(reason: Error): void {
    this.stopped ??= reason;
    const unfinished = [...this.threads.flatMap(({ orders }) => orders.splice(0)), ...this.waiting.splice(0)];
    for (const order of unfinished) order.reject(reason);
  }
}
