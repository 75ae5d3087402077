import { findShrinkingVectors } from '../kernels/gpu/eigenvectors';
import { runPart, shrinkSlice } from '../kernels/simd/spread';
import type { Task } from '../threads/task';
import { correctSlice, smoothInTime } from './first-guess';
import { solveBatch } from './simd-completer';
import { shrinkFrequency } from './tnn';

export const solverTasks: Task<unknown, unknown>[] = [
  solveBatch,
  runPart,
  shrinkSlice,
  shrinkFrequency,
  smoothInTime,
  correctSlice,
  findShrinkingVectors,
];
