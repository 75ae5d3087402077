import { findShrinkingVectors } from '../kernels/gpu/eigenvectors';
import { runParts, shrinkSlice } from '../kernels/simd/spread';
import type { Task } from '../threads/task';
import { correctSlices, smoothInTime } from './first-guess';
import { solveBatch } from './simd-completer';
import { shrinkFrequency } from './tnn';

export const solverTasks: Task<unknown, unknown>[] = [
  solveBatch,
  runParts,
  shrinkSlice,
  shrinkFrequency,
  smoothInTime,
  correctSlices,
  findShrinkingVectors,
];
