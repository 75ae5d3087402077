import { parentPort, workerData } from 'node:worker_threads';
import { reportOf } from '../../common/failure';
import { correctTasks } from '../correct/tasks';
import { detectTasks } from '../detect/tasks';
import { Heap } from '../kernels/simd/heap';
import { overlayTasks } from '../overlay/tasks';
import { restoreTasks } from '../restore/tasks';
import { wholeTasks } from '../restore/whole/slices';
import { sequenceTasks } from '../sequence/tasks';
import { solverTasks } from '../solver/tasks';
import { trackTasks } from '../track/step';
import type { Task, TaskReply, TaskRequest } from './task';

const heap = new Heap(workerData as WebAssembly.Memory);
const tasks = new Map<string, Task<unknown, unknown>>(
  [
    ...solverTasks,
    ...sequenceTasks,
    ...trackTasks,
    ...restoreTasks,
    ...wholeTasks,
    ...detectTasks,
    ...overlayTasks,
    ...correctTasks,
  ].map((task) => [task.name, task]),
);

function perform({ name, input }: TaskRequest): TaskReply {
  try {
    const task = tasks.get(name);
    if (!task) throw new Error(`No task is registered as "${name}".`);
    return { output: heap.scope(() => task.run(heap, input)) };
  } catch (error) {
    return { failure: reportOf(error) };
  }
}

parentPort?.on('message', (request: TaskRequest) => parentPort?.postMessage(perform(request)));
